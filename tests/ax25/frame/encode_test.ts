import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Address } from "../../../lib/ax25/frame/address.ts";
import { createFrame, type FrameOptions } from "../../../lib/ax25/frame/create.ts";
import { decodeFrame } from "../../../lib/ax25/frame/decode.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { Frame } from "../../../lib/ax25/frame/frame.ts";
import { anyFrame, holds } from "../../support/arbitrary.ts";
import { COMMAND, hex, HI, RESPONSE } from "./examples.ts";

const OUT = { src: "N0CALL-2", dest: "N0CALL-1" };
const BACK = { src: "N0CALL-1", dest: "N0CALL-2" };

Deno.test("frames encode to their known bytes", () => {
  const cases: [FrameOptions, string][] = [
    [{ src: "n0call", dest: "test", info: "Hi" }, HI],
    [{ ...OUT, type: "SABM", pf: true }, `${COMMAND} 3F`],
    [{ ...BACK, type: "UA", pf: true }, `${RESPONSE} 73`],
    [{ ...OUT, type: "I", ns: 5, nr: 3, pf: true }, `${COMMAND} 7A F0`],
    [{ ...OUT, type: "I", ns: 5, nr: 3, pf: true, modulo: 128 }, `${COMMAND} 0A 07 F0`],
    [{ ...BACK, type: "RR", nr: 100, pf: true, modulo: 128 }, `${RESPONSE} 01 C9`],
    [
      { src: "A", dest: "B", via: "C*,D-15", pid: 0xcf },
      "84 4040404040 E0 82 4040404040 60 86 4040404040 E0 88 4040404040 7F 03 CF",
    ],
  ];
  for (const [options, digits] of cases) {
    assert.deepEqual(encodeFrame(createFrame(options)), hex(digits));
  }
});

Deno.test("a frame that AX.25 does not allow is refused with the reason", () => {
  const cases: [Partial<FrameOptions>, RegExp][] = [
    [{ dest: "TOOLONG" }, /at most 6 characters/],
    [{ type: "UA", cr: "command" }, /UA must be a response/],
    [{ type: "I", cr: "response", ns: 0, nr: 0 }, /I must be a command/],
    [{ type: "DISC", info: "x" }, /DISC has no info field/],
    [{ type: "I", ns: 8, nr: 0 }, /needs N\(S\) from 0 to 7/],
    [{ type: "RR", nr: 128, modulo: 128 }, /needs N\(R\) from 0 to 127/],
    [{ type: "RR" }, /needs N\(R\)/],
    [{ type: "RR", nr: 0, pid: 1 }, /RR has no PID/],
    [{ nr: 1 }, /UI has no N\(R\)/],
    [{ pid: 1.5 }, /needs PID from 0 to 255/],
    [{ info: new Uint8Array(4081) }, /at most 4096 bytes, not 4097/],
  ];
  for (const [options, message] of cases) {
    assert.throws(() => createFrame({ ...OUT, ...options }), { name: "UsageError", message });
  }
});

Deno.test("a name that was only ever read from a log is not put on the air", () => {
  const logged = new Frame({ ...createFrame(OUT), src: Address.lenient("qAR") });
  assert.throws(() => encodeFrame(logged), { name: "UsageError", message: /"qAR"/ });
});

Deno.test("any frame decodes to the fields that it was made from", () => {
  holds(
    fc.property(anyFrame, (frame) => {
      const raw = encodeFrame(frame);
      assert.deepEqual(decodeFrame(raw, frame.modulo), new Frame({ ...frame, raw }));
    }),
    5000,
  );
});

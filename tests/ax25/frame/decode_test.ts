import assert from "node:assert/strict";
import * as fc from "fast-check";
import { concat } from "../../../lib/base/bytes.ts";
import { decodeFrame } from "../../../lib/ax25/frame/decode.ts";
import { encodeFrame, isRegular } from "../../../lib/ax25/frame/encode.ts";
import { BadFrame, Frame, MAX_FRAME_LENGTH } from "../../../lib/ax25/frame/frame.ts";
import { anyFrame, holds } from "../../support/arbitrary.ts";
import { COMMAND, frameOf, hex, HI, RESPONSE } from "./examples.ts";

const N0CALL = "9C 60 86 82 98 98";

Deno.test("a UI frame gives its addresses, PID and text", () => {
  const { src, dest, via, type, cr, pf, pid, text, warning } = frameOf(HI);
  assert.deepEqual(
    [`${src}`, `${dest}`, via, type, cr, pf, pid, text, warning],
    ["N0CALL", "TEST", [], "UI", "command", false, 0xf0, "Hi", undefined],
  );
});

Deno.test("every unnumbered type is known, with P/F clear and set", () => {
  const controls = {
    SABM: ["2F", "3F"],
    SABME: ["6F", "7F"],
    DISC: ["43", "53"],
    UA: ["63", "73"],
    DM: ["0F", "1F"],
    FRMR: ["87", "97"],
    UI: ["03", "13"],
    XID: ["AF", "BF"],
    TEST: ["E3", "F3"],
  };
  for (const [type, pair] of Object.entries(controls)) {
    const frames = pair.map((control) => frameOf(`${COMMAND} ${control}`, 128));
    assert.deepEqual(frames.map((frame) => [frame.type, frame.pf]), [[type, false], [type, true]]);
  }
});

Deno.test("I and S frames give their sequence numbers in both moduli", () => {
  const cases = [
    ["7A F0", 8, "I", 5, 3, true],
    ["0A 07 F0", 128, "I", 5, 3, true],
    ["FE FE F0", 128, "I", 127, 127, false],
    ["01 C9", 128, "RR", undefined, 100, true],
    ["E5", 8, "RNR", undefined, 7, false],
    ["39", 8, "REJ", undefined, 1, true],
    ["0D 03 04 08", 128, "SREJ", undefined, 1, true],
  ] as const;
  for (const [control, modulo, ...expected] of cases) {
    const { type, ns, nr, pf, warning } = frameOf(`${COMMAND} ${control}`, modulo);
    assert.deepEqual([type, ns, nr, pf, warning], [...expected, undefined]);
  }
});

Deno.test("the C bits tell command, response and legacy frames apart", () => {
  const fields = [COMMAND, RESPONSE, `${N0CALL} 60 ${N0CALL} 63`, `${N0CALL} E0 ${N0CALL} E3`];
  assert.deepEqual(
    fields.map((field) => frameOf(`${field} 01`).cr),
    ["command", "response", "legacy", "legacy"],
  );
});

Deno.test("an odd frame shows what it can, with a warning", () => {
  const cases = [
    [`40 40 40 40 40 40 E0 ${N0CALL} 61 03 F0`, "N0CALL>:", "a callsign is not legal"],
    [`C6 E2 40 40 40 40 E0 ${N0CALL} 61 03 F0`, "N0CALL>cq:", "a callsign is not legal"],
    [`36 B6 40 40 40 40 E0 ${N0CALL} 61 03 F0`, "N0CALL>?[:", "a callsign is not legal"],
    [
      "43 51 20 20 20 20 60 4E 30 43 41 4C 4C 63 03 F0",
      "N0CALL-1>CQ:",
      "callsigns are not shifted",
    ],
    [`${COMMAND} 03`, "N0CALL-2>N0CALL-1:(UI", "the PID is missing"],
    [`${COMMAND} 07`, "N0CALL-2>N0CALL-1:(U ", "unknown control field 0x07"],
    [`${COMMAND} 3F 00`, "N0CALL-2>N0CALL-1:(SABM", "SABM should have no info field"],
  ];
  for (const [digits, start, warning] of cases) {
    const frame = frameOf(digits);
    assert.deepEqual([`${frame}`.slice(0, start.length), frame.warning], [start, warning]);
    assert.deepEqual(encodeFrame(frame), hex(digits));
  }
});

Deno.test("bytes that are no frame say what is wrong", () => {
  const cases = [
    [hex(""), "frame is empty"],
    [hex(`${N0CALL} 60 40 41`), "address field ends after 9 bytes"],
    [hex(`${N0CALL} 61 ${N0CALL} 61 03`), "address field ends after 7 bytes"],
    [
      hex(`${N0CALL} 60`.repeat(10) + `${N0CALL} 61 03`),
      "address field has more than 8 digipeaters",
    ],
    [hex(COMMAND), "no control field follows the addresses"],
    [hex(`${COMMAND} 01`), "modulo-128 control field is cut off"],
    [new TextEncoder().encode("KISS ON RESTART NOW"), "address field ends after 1 byte"],
    [concat([hex(HI), new Uint8Array(MAX_FRAME_LENGTH)]), "frame is longer than 4096 bytes"],
  ] as const;
  for (const [bytes, error] of cases) {
    assert.deepEqual(decodeFrame(bytes, 128), new BadFrame(error, bytes));
  }
});

/** A good frame with a few bytes changed, which gets further into the decoder than noise does. */
const damaged = fc.tuple(anyFrame, fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 3 }))
  .map(([frame, changes]) => {
    const bytes = encodeFrame(frame);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return bytes;
  });
const anyBytes = fc.oneof(fc.uint8Array({ maxLength: 100, size: "max" }), damaged);

Deno.test("any bytes decode without throwing, print safely and encode to themselves", () => {
  holds(
    fc.property(anyBytes, fc.constantFrom(8, 128), (bytes, modulo) => {
      const frame = decodeFrame(bytes, modulo);
      assert.doesNotMatch(frame instanceof Frame ? `${frame}` : frame.error, /\p{Cc}/u);
      assert.deepEqual(frame instanceof Frame ? encodeFrame(frame) : frame.raw, bytes);
    }),
    5000,
  );
});

Deno.test("the fields of a regular frame are enough to give back its bytes", () => {
  holds(fc.property(damaged, fc.constantFrom(8, 128), (bytes, modulo) => {
    const frame = decodeFrame(bytes, modulo);
    if (!(frame instanceof Frame && isRegular(frame))) return fc.pre(false);
    assert.deepEqual(encodeFrame(new Frame({ ...frame, raw: undefined })), bytes);
  }));
});

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { MAX_FRAME_LENGTH } from "../../../lib/ax25/frame/frame.ts";
import { fcs, flexnetCrc, smackCrc } from "../../../lib/ax25/framing/crc.ts";
import type { Framing } from "../../../lib/ax25/framing/framing.ts";
import { FRAMINGS } from "../../../lib/ax25/framing/framings.ts";
import { encodeKiss } from "../../../lib/ax25/framing/kiss.ts";
import { CHECKSUMS } from "../../../lib/ax25/framing/kiss_checksums.ts";
import { hex, HI } from "../../analysis/capture/support.ts";
import { anyCuts, cut, holds } from "../../support/arbitrary.ts";

const F = hex(HI);
const STREAMS = Object.values(FRAMINGS).filter(({ delimits }) => delimits);

/** The frames as hex, and the kinds of damage. */
function found(framing: Framing, ...chunks: Uint8Array[]) {
  const all: string[] = [];
  const deframer = framing.deframer({
    frame: (bytes) => all.push(bytes.toHex()),
    damaged: (_, damage) => all.push(damage),
  });
  for (const chunk of chunks) deframer.push(chunk);
  deframer.end?.();
  return all;
}

Deno.test("the three CRCs give their published check values", () => {
  const digits = toBytes("123456789");
  assert.deepEqual([fcs(digits), smackCrc(digits), flexnetCrc(digits)], [0x906e, 0xbb3d, 0x9fb5]);
});

Deno.test("each framing writes the bytes that its peers do", () => {
  const nrs = "9c6084848440e49c608282824063";
  const cases: [Framing, string, string][] = [
    [FRAMINGS.ax25, HI, HI],
    [FRAMINGS.fcs, HI, `${HI}fc7b`],
    [FRAMINGS.axtcp, HI, `0014${HI}fc7b`],
    [FRAMINGS.linbpq, HI, `c0${HI}fc7bc0`],
    [FRAMINGS.ether, HI, `1700${HI}`],
    [FRAMINGS.nrs, `${nrs}03f01041`, `02${nrs}1003f01010410315`],
  ];
  for (const [framing, frame, wire] of cases) {
    assert.equal(framing.encode(hex(frame)).toHex(), wire);
    assert.deepEqual(found(framing, framing.keepAlive, hex(wire), framing.keepAlive), [frame]);
  }
});

Deno.test("BPQ Ethernet drops padding, reads the RLI variant and refuses a false length", () => {
  const packets = [`1700${HI}000000`, `0000411700${HI}`, `1800${HI}`, "17"].map(hex);
  assert.deepEqual(found(FRAMINGS.ether, ...packets), [HI, HI, "malformed", "malformed"]);
});

Deno.test("frames cross a stream however it is cut", () =>
  holds(fc.property(
    fc.constantFrom(...STREAMS),
    fc.array(fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" })),
    anyCuts,
    (framing, frames, cuts) => {
      const stream = concat(frames.map((frame) => framing.encode(frame)));
      assert.deepEqual(found(framing, ...cut(stream, cuts)), frames.map((frame) => frame.toHex()));
    },
  )));

Deno.test("a changed or oversized frame is named, and costs no other", () => {
  const longest = new Uint8Array(MAX_FRAME_LENGTH).fill(65);
  for (const framing of [...STREAMS, FRAMINGS.fcs]) {
    const changed = framing.encode(F).map((byte) => byte === 0x48 ? 0x49 : byte);
    const wire = [changed, ...[concat([longest, F]), longest].map((each) => framing.encode(each))];
    const chunks = framing.delimits ? cut(concat(wire), [5, 100, 3000]) : wire;
    assert.deepEqual(found(framing, ...chunks), ["checksum", "oversize", longest.toHex()]);
  }
});

Deno.test("each checksum of KISS writes the bytes that its peers do, and notices a change", () => {
  const cases: [keyof typeof CHECKSUMS, number, string, string][] = [
    ["bpq", 0x00, HI, `00${HI}87`],
    ["bpq", 0x0c, `3412${HI}`, `0c3412${HI}8b`],
    ["tncx", 0x0c, `3412${HI}`, `0c3412${HI}ad`],
    ["tncx", 0x00, `${HI}47`, `00${HI}47c1`],
    ["smack", 0x00, HI, `80${HI}ecbd`],
    ["flexnet", 0x00, HI, `20${HI}c5b5`],
  ];
  for (const [name, type, payload, wire] of cases) {
    const { seal, open } = CHECKSUMS[name];
    const [sealedType, sealed] = seal(type, hex(payload));
    assert.equal(encodeKiss(sealedType, sealed).toHex(), `c0${wire}c0`);
    assert.deepEqual(open(sealedType, sealed), [type, hex(payload)]);
    assert.equal(open(sealedType, sealed.with(5, 0)), undefined);
    assert.deepEqual(seal(1, hex("1e")), [1, hex("1e")]);
  }
});

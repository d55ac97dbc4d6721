import assert from "node:assert/strict";
import { ChannelDecoder } from "../../../lib/ax25/frame/channel_decoder.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { Frame } from "../../../lib/ax25/frame/frame.ts";
import { COMMAND, frameOf, hex, RESPONSE } from "./examples.ts";

const SABM = `${COMMAND} 3F`;
const SABME = `${COMMAND} 7F`;
const UA = `${RESPONSE} 73`;
/** An I frame that reads equally well in either modulus. */
const AMBIGUOUS = `${COMMAND} 00 02 03 04`;

/** The modulus that the last of these frames is read in. */
function moduloAfter(...frames: string[]) {
  const decoder = new ChannelDecoder();
  const last = frames.map((digits) => decoder.decode(hex(digits))).at(-1);
  assert(last instanceof Frame);
  return last.modulo;
}

Deno.test("a link that began with SABME is modulo 128 in both directions", () => {
  assert.equal(moduloAfter(AMBIGUOUS), 8);
  assert.equal(moduloAfter(SABME, UA, AMBIGUOUS), 128);
  assert.equal(moduloAfter(SABME, UA, `${RESPONSE} 00 02 03 04`), 128);
});

Deno.test("a SABME counts even when its answer is not heard, or it was our own", () => {
  assert.equal(moduloAfter(SABME, AMBIGUOUS), 128);
  const decoder = new ChannelDecoder();
  decoder.follow(frameOf(SABME));
  assert.deepEqual(decoder.decode(hex(AMBIGUOUS)), frameOf(AMBIGUOUS, 128));
});

Deno.test("a refused SABME, or a later SABM, leaves the link modulo 8", () => {
  assert.equal(moduloAfter(SABME, `${RESPONSE} 1F`, AMBIGUOUS), 8);
  assert.equal(moduloAfter(SABME, `${RESPONSE} 97 7F 00 01`, AMBIGUOUS), 8);
  assert.equal(moduloAfter(SABME, UA, SABM, UA, AMBIGUOUS), 8);
});

Deno.test("one link's modulus says nothing of another's", () => {
  assert.equal(moduloAfter(SABME, UA, AMBIGUOUS.replace("E2", "E6")), 8);
});

Deno.test("the length of an RR proves the modulus of a link joined midway", () => {
  assert.equal(moduloAfter(`${RESPONSE} 01 C9`), 128);
  assert.equal(moduloAfter(`${RESPONSE} 01 C9`, AMBIGUOUS), 128);
  assert.equal(moduloAfter(SABME, UA, `${RESPONSE} 21`, AMBIGUOUS), 8);
});

Deno.test("Linux marks modulo 128 in the source's reserved bits", () => {
  assert.equal(moduloAfter(AMBIGUOUS.replace("65", "25")), 128);
  assert.equal(moduloAfter(AMBIGUOUS.replace("65", "45")), 8, "the other bit means DAMA");
});

Deno.test("a PID one byte late suggests modulo 128, unless the link is known", () => {
  const late = `${COMMAND} 00 02 F0 48`;
  assert.equal(moduloAfter(late), 128);
  assert.equal(moduloAfter(SABM, UA, late), 8);
  assert.equal(moduloAfter(`${COMMAND} 00 F0 F0 48`), 8);
});

Deno.test("a multi-SREJ on a known modulo-8 link is not taken for modulo 128", () => {
  assert.equal(moduloAfter(SABM, UA, `${RESPONSE} 0D 40`), 8);
});

Deno.test("text on an unknown modulo-128 link is told even where N(R) looks like a PID", () => {
  for (const nr of [4, 102]) {
    const fields = { src: "N0AAA", dest: "N0BBB", type: "I", modulo: 128, ns: 1, nr } as const;
    const frame = new ChannelDecoder().decode(encodeFrame(createFrame({ ...fields, info: "Hi" })));
    assert(frame instanceof Frame);
    assert.deepEqual([frame.modulo, frame.nr, frame.text], [128, nr, "Hi"]);
  }
});

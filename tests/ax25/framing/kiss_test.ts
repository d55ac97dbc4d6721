import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { MAX_FRAME_LENGTH } from "../../../lib/ax25/frame/frame.ts";
import { FEND, FESC, KISS_EXIT, TFEND, TFESC, writeKiss } from "../../../lib/ax25/framing/kiss.ts";
import { KissDeframer } from "../../../lib/ax25/framing/kiss_deframer.ts";
import { hex, HI } from "../frame/examples.ts";
import { anyCuts, cut, holds } from "../../support/arbitrary.ts";

type Found = [type: number, payload: Uint8Array, problem?: string];

function framed(...frames: Found[]) {
  const out = new ByteWriter(0);
  for (const [type, payload] of frames) writeKiss(out, type, payload);
  return out.take();
}

function deframed(...chunks: Uint8Array[]) {
  const found: Found[] = [];
  const keep = (...frame: [...Found, unknown?]) => found.push(frame.slice(0, 3) as Found);
  const deframer = new KissDeframer({ frame: keep, damaged: keep });
  for (const chunk of chunks) deframer.push(chunk);
  deframer.end();
  return { found, skipped: deframer.skipped };
}

Deno.test("KISS frames are written as their known bytes", () => {
  assert.deepEqual(framed([0, hex(HI)]), hex(`C0 00 ${HI} C0`));
  assert.deepEqual(framed([0x11, hex("1E")]), hex("C0 11 1E C0"));
  assert.deepEqual(framed([KISS_EXIT, hex("")]), hex("C0 FF C0"));
});

Deno.test("FEND and FESC are escaped, in the type byte of channel 12 too", () => {
  assert.deepEqual(framed([0xc0, hex("C0 DB DC DD")]), hex("C0 DB DC DB DC DB DD DC DD C0"));
});

Deno.test("text before the first FEND is counted, and FENDs may be shared or repeated", () => {
  assert.deepEqual(deframed(hex("63 6D"), hex("64 3A C0 C0 00 01 C0 10 02 C0 C0 C0")), {
    found: [[0, hex("01")], [0x10, hex("02")]],
    skipped: 4,
  });
});

Deno.test("a bad escape damages one frame and not the next", () => {
  const problem = "frame has a bad KISS escape";
  assert.deepEqual(
    deframed(hex("C0 00 DB 41 C0 00 01 DB C0 00 02 C0")).found,
    [[0, hex("41"), problem], [0, hex("01"), problem], [0, hex("02")]],
  );
});

Deno.test("a frame cut off by the end of the input is reported", () => {
  assert.deepEqual(
    deframed(hex("C0 00 01 02")).found,
    [[0, hex("01 02"), "frame is cut off by the end of the input"]],
  );
});

Deno.test("the longest frame passes, and a longer one is cut short and reported", () => {
  const longest = new Uint8Array(MAX_FRAME_LENGTH);
  const stream = framed([0, longest], [0, new Uint8Array(MAX_FRAME_LENGTH + 1)], [0, hex("01")]);
  for (const cuts of [[], [100, 5000]]) {
    assert.deepEqual(
      deframed(...cut(stream, cuts)).found,
      [[0, longest], [0, longest, "frame is longer than 4096 bytes"], [0, hex("01")]],
    );
  }
});

const trickyByte = fc.oneof(fc.constantFrom(FEND, FESC, TFEND, TFESC), fc.nat(255));
const trickyBytes = fc.array(trickyByte, { size: "medium" }).map((bytes) => Uint8Array.from(bytes));

Deno.test("any frames survive a round trip, however the stream is cut", () => {
  holds(fc.property(fc.array(fc.tuple(trickyByte, trickyBytes)), anyCuts, (frames, cuts) => {
    assert.deepEqual(deframed(...cut(framed(...frames), cuts)).found, frames);
  }));
});

Deno.test("any bytes give the same frames, however the stream is cut", () => {
  holds(
    fc.property(trickyBytes, anyCuts, (bytes, cuts) => {
      assert.deepEqual(deframed(...cut(bytes, cuts)), deframed(bytes));
    }),
    5000,
  );
});

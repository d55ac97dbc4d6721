import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteWriter } from "../../lib/base/byte_writer.ts";
import { concat, hexByte, toBytes } from "../../lib/base/bytes.ts";
import { anyCuts, cut, holds } from "../support/arbitrary.ts";

Deno.test("pieces join to the bytes that they were cut from", () => {
  holds(fc.property(fc.uint8Array(), anyCuts, (bytes, cuts) => {
    assert.deepEqual(concat(cut(bytes, cuts)), bytes);
  }));
});

Deno.test("a byte writer grows to hold any mix of text, bytes and hex", () => {
  const piece = fc.tuple(fc.string({ unit: "binary" }), fc.uint8Array(), fc.nat(255));
  holds(fc.property(fc.array(piece), (pieces) => {
    const out = new ByteWriter(0);
    const expected = pieces.flatMap(([text, bytes, byte]) => {
      out.text(`>${text}`);
      out.bytes(bytes);
      out.hex(bytes);
      out.byte(byte);
      const digits = Array.from(bytes, hexByte).join("");
      return [toBytes(`>${text}`), bytes, toBytes(digits), Uint8Array.of(byte)];
    });
    assert.deepEqual(out.take(), concat(expected));
  }));
});

Deno.test("taking a byte writer's text empties it, and keeps a byte order mark", () => {
  const out = new ByteWriter();
  out.text("\ufeffé");
  assert.deepEqual([out.takeText(), out.takeText()], ["\ufeffé", ""]);
});

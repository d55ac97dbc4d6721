import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ByteQueue } from "../../lib/base/byte_queue.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { LineReader, MAX_LINE_LENGTH } from "../../lib/base/line_reader.ts";

/** The lines in these pieces, and then what the end of the input cut off. */
function linesOf(...pieces: (string | Uint8Array)[]) {
  const [reader, queue, lines] = [new LineReader(), new ByteQueue(), [] as string[]];
  for (const piece of pieces) {
    queue.push(toBytes(piece));
    for (let line; (line = reader.next(queue)) !== undefined;) lines.push(line);
  }
  return [...lines, reader.last()];
}

Deno.test("CR, LF and CRLF each end one line", () => {
  assert.deepEqual(linesOf("a\rb\nc\r\n\r\n\n\rd"), ["a", "b", "c", "", "", "", "d"]);
  assert.deepEqual(linesOf("a\r", "", "\n"), ["a", undefined]);
});

Deno.test("backspace and DEL erase a whole character, and stop at the line's start", () => {
  assert.deepEqual(linesOf("aé\b📻\x7fb\r\b\bc"), ["ab", "c"]);
  assert.deepEqual(linesOf(Uint8Array.of(0x61, 0xb0, 0x08)), ["a"]);
});

Deno.test("an endless line comes in pieces, with no character cut in two", () => {
  const full = "x".repeat(MAX_LINE_LENGTH);
  assert.deepEqual(linesOf(`${full}\r${full}y`), [full, full, "y"]);
  assert.deepEqual(linesOf(`${full.slice(1)}📻y`), [`${full.slice(1)}📻`, "y"]);
  const [first] = linesOf(new Uint8Array(3 * MAX_LINE_LENGTH).fill(0x80));
  assert.equal(first?.length, MAX_LINE_LENGTH + 3);
});

Deno.test("where the input is cut makes no difference", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "é", "📻", "\r", "\n", "\b") });
  fc.assert(
    fc.property(texts, (text) => {
      const bytes = Array.from(toBytes(text), (byte) => Uint8Array.of(byte));
      assert.deepEqual(linesOf(...bytes), linesOf(text));
    }),
    { seed: 1 },
  );
});

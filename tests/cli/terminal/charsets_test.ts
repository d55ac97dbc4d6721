import assert from "node:assert/strict";
import { createCharset } from "../../../cli/terminal/charsets.ts";

Deno.test("UTF-8 may be split within a character, and bad bytes become a replacement mark", () => {
  const { decode } = createCharset("utf-8");
  const pieces = [Uint8Array.of(0xc3), Uint8Array.of(0xa9, 0xff, 0xe2), undefined];
  assert.deepEqual(pieces.map((piece) => decode(piece)), ["", "é\ufffd", "\ufffd"]);
});

Deno.test("Latin-1 and CP437 give every byte a character of its own", () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (const { decode, encode } of [createCharset("latin-1"), createCharset("cp437")]) {
    assert.deepEqual(encode(decode(bytes)), bytes);
  }
  assert.equal(createCharset("cp437").decode(Uint8Array.of(0x82, 0xc9, 0xcd, 0xbb, 0xf8)), "é╔═╗°");
});

Deno.test("a character that the set lacks is sent as one question mark", () => {
  assert.deepEqual(createCharset("latin-1").encode("e\u0301€📻"), Uint8Array.of(0xe9, 0x3f, 0x3f));
});

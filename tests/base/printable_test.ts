import assert from "node:assert/strict";
import * as fc from "fast-check";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { printable, unescapeBytes } from "../../lib/base/printable.ts";
import { holds } from "../support/arbitrary.ts";

Deno.test("printable UTF-8 is left as it is", () => {
  assert.equal(printable("73 <de> Åsa 東京 📻"), "73 <de> Åsa 東京 📻");
});

Deno.test("controls and marks that reorder text are escaped", () => {
  assert.equal(printable("\x1b[2J\r\x7f"), "<0x1b>[2J<0x0d><0x7f>");
  assert.equal(printable("\u009b\u202e"), "<0xc2><0x9b><0xe2><0x80><0xae>");
});

Deno.test("overlong, surrogate, too large and cut-off UTF-8 is escaped byte by byte", () => {
  for (const digits of ["c0af", "e080af", "eda080", "f4908080", "e282"]) {
    assert.equal(printable(Uint8Array.fromHex(digits)), digits.replace(/../g, "<0x$&>"));
  }
});

Deno.test("any bytes print without controls and read back exactly, even a spelled escape", () => {
  const text = fc.oneof(fc.constantFrom("<0x41>", "<0x", "<", ">"), fc.string({ unit: "binary" }));
  const pieces = fc.array(fc.oneof(fc.uint8Array(), text.map(toBytes)));
  holds(fc.property(pieces.map(concat), (bytes) => {
    assert.doesNotMatch(printable(bytes), /[\p{Cc}\p{Bidi_Control}]/u);
    assert.deepEqual(unescapeBytes(printable(bytes)), bytes);
  }));
});

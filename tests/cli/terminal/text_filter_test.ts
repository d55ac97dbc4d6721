import assert from "node:assert/strict";
import * as fc from "fast-check";
import { TextFilter } from "../../../cli/terminal/text_filter.ts";
import { holds } from "../../support/arbitrary.ts";

function filtered(pieces: string[], colour = false) {
  const filter = new TextFilter({ colour });
  return pieces.map((piece) => filter.push(piece)).join("");
}

Deno.test("CR, LF and CRLF each end one line, even when CRLF is split", () => {
  assert.equal(filtered(["a\rb\nc\r\nd\r", "\n\r\re"]), "a\nb\nc\nd\n\n\ne");
});

Deno.test("sequences that move, ask, retitle or reach the clipboard are dropped whole", () => {
  const sequences = ["[2J", "[10;10H", "[?1049h", "[6n", "c", "(0", "]0;title\x07", "P$q\x1b\\"];
  for (const sequence of [...sequences, "]52;c;aGk=\x1b\\"]) {
    assert.equal(filtered([`a\x1b${sequence}b`], true), "ab", JSON.stringify(sequence));
  }
  assert.equal(filtered(["a\x07\x08\x0e\x7f\u009b\u202e\tb"]), "a\tb");
});

Deno.test("a sequence with no end swallows one line at most, and 256 characters at most", () => {
  assert.equal(filtered(["\x1b]0;title\rnext"]), "\nnext");
  assert.equal(filtered([`\x1b]${"x".repeat(260)}`]), "xxxxx");
});

Deno.test("colours last until they are reset, but are never left on the terminal", () => {
  assert.equal(
    filtered(["\x1b[1;3", "1ma\rb", "\x1b[38;5;0mc\x1b[md"], true),
    "\x1b[1;31ma\x1b[0m\n\x1b[1;31mb\x1b[0m\x1b[1;38;5;0mc\x1b[0md",
  );
});

Deno.test("concealing and blinking are dropped, and so is all colour where it is off", () => {
  assert.equal(filtered(["\x1b[5;8ma"], true), "a");
  assert.equal(filtered(["\x1b[31ma"]), "a");
});

const fragments = fc.array(
  fc.oneof(
    fc.constantFrom("\x1b", "\x1b[", "\x1b]", "31", ";", "m", "\x07", "\r", "\n", "\u009b"),
    fc.string({ unit: "binary", maxLength: 2 }),
  ),
  { size: "medium" },
);

Deno.test("any text comes out the same however it is cut, with no control but colours", () => {
  holds(fc.property(fragments, (pieces) => {
    const plain = filtered(pieces);
    assert.equal(plain, filtered([pieces.join("")]));
    assert.doesNotMatch(plain.replace(/[\n\t]/g, ""), /\p{Cc}/u);
    assert.equal(
      filtered(pieces, true).replace(
        /\p{Cc}\[[\d;]+m/gu,
        (found) => found[0] === "\x1b" ? "" : found,
      ),
      plain,
    );
  }));
});

import assert from "node:assert/strict";
import { TextFilter } from "../../cli/terminal/text_filter.ts";
import { assertHarmless } from "./checks.ts";
import type { Dice } from "./dice.ts";

const SCREEN =
  "\x1b[1;31mRed\x1b[0m\r\n\x1b[38;5;9m\x1b[48;2;1;2;3mHi\x1b]0;title\x07\x1b[2J\x1bPq\x1b\\\x1b(0x\r";
// deno-lint-ignore no-control-regex -- colours and tabs are what may pass
const ALLOWED = /\x1b\[[\d;]*m|\t/g;

/** What `ax connect` shows of a far station's text. */
export function terminal(dice: Dice) {
  const text = dice.reworded(SCREEN, 6);
  const [filter, at] = [new TextFilter({ colour: true }), dice.below(text.length)];
  const pieces = [[...text].slice(0, at), [...text].slice(at)].map((piece) => piece.join(""));
  const shown = pieces.map((piece) => filter.push(piece)).join("").replace(ALLOWED, "");
  assertHarmless(shown, "the screen");
  assert.equal(shown, new TextFilter({ colour: false }).push(text).replaceAll("\t", ""));
}

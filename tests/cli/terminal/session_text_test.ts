import assert from "node:assert/strict";
import { SessionText } from "../../../cli/terminal/session_text.ts";

Deno.test("line ends go on the air as CR and into the log as LF, however they are split", () => {
  let log = "";
  const text = new SessionText("utf-8", (piece) => log += piece);
  const sent = ["a\r\nb\r", "\nc\n"].flatMap((piece) => [...text.encode(piece)]);
  assert.equal(String.fromCharCode(...sent), "a\rb\rc\r");
  assert.equal(text.decode(Uint8Array.of(0x64, 7, 13, 0xc3)), "d\x07\r");
  text.charset = "utf-8";
  assert.equal(text.decode(Uint8Array.of(0xa9)), "é");
  text.charset = "cp437";
  assert.equal(text.decode(Uint8Array.of(0xc4)), "─");
  assert.equal(log, "a\nb\nc\nd\né─");
});

import type { Translate } from "../../base/line_ends.ts";

const [ESC, DEL] = [0x1b, 0x7f];
/** Bell, backspace, tab, LF and CR. */
const ALLOWED_CONTROLS = [0x07, 0x08, 0x09, 0x0a, 0x0d];
// deno-lint-ignore no-control-regex -- these are a terminal's own codes
const [UNFINISHED, COLOUR] = [/^(\x1b(\[[\d;]{0,32})?|\xc2)$/, /^\x1b\[[\d;]*m$/];
/** The controls from U+0080 to U+009F, in UTF-8. */
const HIGH_CONTROL = /^\xc2[\x80-\x9f]$/;

/** Keeps text and colours, and leaves out what else a distant station could steer a terminal by. */
export function stripTerminalControls(): Translate {
  let held = "";
  const take = (byte: number): number[] => {
    if (held === "" && byte >= 0x20 && byte < DEL) return [byte];
    const text = held + String.fromCharCode(byte);
    const codes = (part: string): number[] => [...part].map((each) => each.charCodeAt(0));
    const isDropped = byte === DEL || byte < 0x20 && !ALLOWED_CONTROLS.includes(byte);
    // Leaving a byte out must not bring the two halves of a high control together.
    if (held === "\xc2" && (isDropped || byte === 0xc2)) return (held = "", take(byte));
    held = UNFINISHED.test(text) ? text : "";
    if (held !== "" || HIGH_CONTROL.test(text)) return [];
    if (COLOUR.test(text)) return codes(text);
    // What was held has turned out to be no colour, and the byte that showed it may start one.
    if (text.length > 1) {
      return [...codes(text.slice(0, -1)).filter((b) => b !== ESC), ...take(byte)];
    }
    return isDropped ? [] : [byte];
  };
  return (bytes) => Uint8Array.from([...bytes].flatMap(take));
}

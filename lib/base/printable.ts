import { toBytes } from "./bytes.ts";
import { ByteWriter, HEX_DIGITS } from "./byte_writer.ts";

/** The code point of the UTF-8 sequence of two bytes or more at `at`, or -1 if it is not valid. */
export function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xf4) return -1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > bytes.length) return -1;
  let point = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    if ((bytes[at + i] & 0xc0) !== 0x80) return -1;
    point = point << 6 | bytes[at + i] & 0x3f;
  }
  const surrogate = point >= 0xd800 && point <= 0xdfff;
  return utf8Length(point) !== length || surrogate || point > 0x10ffff ? -1 : point;
}

export function utf8Length(point: number): number {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** False for controls, line separators and the marks that reorder the text around them. */
export function isPrintable(point: number): boolean {
  if (point < 0xa0) return point >= 0x20 && point < 0x7f;
  return !(point === 0x061c || point === 0x200e || point === 0x200f ||
    point >= 0x2028 && point <= 0x202e || point >= 0x2066 && point <= 0x2069);
}

const LESS_THAN = 0x3c;

/**
 * Writes bytes from the air so that they are safe on a terminal and can be read back: printable
 * UTF-8 as it is, and any other byte as `<0xNN>`.
 */
export function writePrintable(out: ByteWriter, bytes: Uint8Array): void {
  const buffer = out.reserve(6 * bytes.length);
  let at = out.length;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte >= 0x20 && byte < 0x7f) {
      // A literal `<0x` is escaped too, so that it is not read back as an escape.
      if (byte !== LESS_THAN || bytes[i + 1] !== 0x30 || bytes[i + 2] !== 0x78) {
        buffer[at++] = byte;
        continue;
      }
    } else if (byte >= 0xc2) {
      const point = codePointAt(bytes, i);
      if (isPrintable(point)) {
        buffer[at++] = byte;
        for (let rest = utf8Length(point) - 1; rest > 0; rest--) buffer[at++] = bytes[++i];
        continue;
      }
    }
    buffer[at++] = LESS_THAN;
    buffer[at++] = 0x30;
    buffer[at++] = 0x78;
    buffer[at++] = HEX_DIGITS[byte >> 4];
    buffer[at++] = HEX_DIGITS[byte & 15];
    buffer[at++] = 0x3e;
  }
  out.length = at;
}

/** As {@link writePrintable}, for a message. */
export function printable(data: string | Uint8Array): string {
  const out = new ByteWriter(0);
  writePrintable(out, toBytes(data));
  return out.takeText();
}

/** Makes a message safe on a terminal. Unlike {@link printable}, it leaves escapes as they are. */
export function forTerminal(message: string): string {
  return message.replace(/[^ -~]+/g, (run) => printable(run));
}

/** The bytes that text with `<0xNN>` escapes stands for. */
export function unescapeBytes(data: string | Uint8Array): Uint8Array {
  const escaped = toBytes(data);
  const bytes = new Uint8Array(escaped.length);
  let length = 0;
  for (let i = 0; i < escaped.length; i++) {
    const value = escaped[i] === LESS_THAN ? escapeAt(escaped, i) : -1;
    bytes[length++] = value < 0 ? escaped[i] : value;
    if (value >= 0) i += 5;
  }
  return bytes.subarray(0, length);
}

/** The byte that the `<0xNN>` at `at` stands for, or a negative number if there is none. */
function escapeAt(text: Uint8Array, at: number): number {
  if (text[at + 1] !== 0x30 || text[at + 2] !== 0x78 || text[at + 5] !== 0x3e) return -1;
  return hexValue(text[at + 3]) << 4 | hexValue(text[at + 4]);
}

function hexValue(code: number): number {
  return HEX_DIGITS.indexOf(code >= 0x41 ? code | 0x20 : code);
}

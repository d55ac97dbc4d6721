import { type ByteWriter, HEX_DIGITS } from "../../base/byte_writer.ts";
import { codePointAt, utf8Length } from "../../base/printable.ts";

const ROW_LENGTH = 16;
const HEX_WIDTH = 3 * ROW_LENGTH + 2;

/** Writes printable ASCII as it is, and a dot for any other byte. */
export function writeDotted(out: ByteWriter, bytes: Uint8Array): void {
  for (const byte of bytes) out.byte(byte >= 0x20 && byte < 0x7f ? byte : 0x2e);
}

/** The offset that starts a row of a dump. */
export function rowLabel(offset: number): string {
  return `${offset.toString(16).toUpperCase().padStart(4, "0")}  `;
}

/** Writes indented rows of an offset, sixteen bytes in hex, and the same as text. */
export function writeHexDump(out: ByteWriter, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += ROW_LENGTH) {
    const row = bytes.subarray(at, at + ROW_LENGTH);
    out.text(`    ${rowLabel(at)}`);
    const buffer = out.reserve(HEX_WIDTH).fill(0x20, out.length, out.length + HEX_WIDTH);
    for (let i = 0; i < row.length; i++) {
      buffer[out.length + 3 * i] = HEX_DIGITS[row[i] >> 4];
      buffer[out.length + 3 * i + 1] = HEX_DIGITS[row[i] & 15];
    }
    out.length += HEX_WIDTH;
    writeDotted(out, row);
    out.byte(0x0a);
  }
}

/** Whether over a third of the first bytes, and over four of them, have no place in text. */
export function isBinary(bytes: Uint8Array): boolean {
  const length = Math.min(bytes.length, 24);
  let odd = 0;
  for (let i = 0; i < length; i++) {
    const byte = bytes[i];
    if (byte >= 0x20 && byte < 0x7f || byte === 0x0d || byte === 0x0a) continue;
    const point = codePointAt(bytes, i);
    if (point < 0) odd++;
    else i += utf8Length(point) - 1;
  }
  return odd > 4 && 3 * odd > length;
}

import type { ByteWriter } from "../core/byte_writer.ts";
import { hexByte } from "../core/bytes.ts";

const ROW_LENGTH = 16;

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
    out.text(`    ${rowLabel(at)}${Array.from(row, hexByte).join(" ").padEnd(3 * ROW_LENGTH + 2)}`);
    writeDotted(out, row);
    out.byte(0x0a);
  }
}

import { codePointAt, utf8Length } from "../../base/printable.ts";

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

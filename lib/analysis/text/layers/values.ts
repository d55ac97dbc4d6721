import type { ByteWriter } from "../../../base/byte_writer.ts";
import { toBytes } from "../../../base/bytes.ts";
import { writePrintable } from "../../../base/printable.ts";

const ZERO = 0x30;
const POWERS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Writes text from the air so that it is safe on a terminal. */
export function writeSafe(out: ByteWriter, given: string): void {
  // V8 has many kinds of string, and else looks up `length` afresh for each character.
  const text = `${given}`;
  const buffer = out.reserve(text.length);
  const start = out.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x20 || code > 0x7e || code === 0x3c) return writePrintable(out, toBytes(text));
    buffer[start + i] = code;
  }
  out.length += text.length;
}

/** As {@link writeSafe}, for some of a frame's bytes. */
export function writeSafeBytes(out: ByteWriter, bytes: Uint8Array, from: number, to: number): void {
  const buffer = out.reserve(to - from);
  let at = out.length;
  for (let i = from; i < to; i++) {
    const byte = bytes[i];
    if (byte < 0x20 || byte > 0x7e || byte === 0x3c) {
      return writePrintable(out, bytes.subarray(from, to));
    }
    buffer[at++] = byte;
  }
  out.length = at;
}

/** Writes a number of up to nine digits as `toFixed` does, many times faster. */
export function writeFixed(out: ByteWriter, value: number, decimals: number): void {
  let rest = Math.round(Math.abs(value) * POWERS[decimals]) | 0;
  let digits = decimals + 1;
  while (digits < POWERS.length && rest >= POWERS[digits]) digits++;
  const buffer = out.reserve(digits + 2);
  if (value < 0 && rest > 0) buffer[out.length++] = 0x2d;
  let at = out.length += digits + (decimals > 0 ? 1 : 0);
  for (let i = 0; i < digits; i++) {
    if (i === decimals && i > 0) buffer[--at] = 0x2e;
    buffer[--at] = ZERO + rest % 10;
    rest = rest / 10 | 0;
  }
}

/** Writes a number in full. Strings made of numbers are kept by the runtime, and swell its heap. */
export function writeNumber(out: ByteWriter, value: number): void {
  for (let decimals = 0, scale = 1; decimals <= 6; decimals++, scale *= 10) {
    const digits = Math.round(value * scale);
    if (Math.abs(digits) < 1e9 && digits / scale === value) return writeFixed(out, value, decimals);
  }
  out.text(JSON.stringify(value));
}

/** Writes a number between its label and its unit, if there is one. */
export function writeMeasure(
  out: ByteWriter,
  label: string,
  value: number | undefined,
  unit: string,
  decimals: number = 0,
): void {
  if (value === undefined) return;
  out.text(label);
  writeFixed(out, value, decimals);
  if (unit) out.text(unit);
}

/** Writes text from the air after its label, if there is any. */
export function writeField(out: ByteWriter, label: string, text: string | undefined): void {
  if (!text) return;
  out.text(label);
  writeSafe(out, text);
}

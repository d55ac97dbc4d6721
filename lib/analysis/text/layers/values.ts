import type { ByteWriter } from "../../../base/byte_writer.ts";
import { toBytes } from "../../../base/bytes.ts";
import { writePrintable } from "../../../base/printable.ts";

/** Anything but printable ASCII, and the `<` that starts an escape. */
const MAY_NEED_ESCAPE = /[^ -~]|</;
const ZERO = 0x30;
const POWERS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Writes text from the air so that it is safe on a terminal. */
export function writeSafe(out: ByteWriter, text: string): void {
  if (MAY_NEED_ESCAPE.test(text)) writePrintable(out, toBytes(text));
  else out.text(text);
}

/** Writes a number of up to nine digits. With `toFixed`, text output takes a tenth longer. */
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

import { codePointAt, utf8Length } from "../../base/printable.ts";
import { SPACE } from "../../base/ascii.ts";

export const SLASH = 0x2f;
export const ZERO = 0x30;
/** The character that is zero in base 91. */
export const BASE91_ZERO = 33;

export const METRES_PER_FOOT = 0.3048;
export const KM_PER_MILE = 1.609344;
export const KM_PER_NAUTICAL_MILE = 1.852;

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
/** Up to here, joining characters is quicker than calling the decoder. */
const SHORT_TEXT = 10;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

export function isCapital(byte: number): boolean {
  return byte >= 0x41 && byte <= 0x5a;
}

/** The value of `count` decimal digits, or -1. */
export function decimalAt(bytes: Uint8Array, at: number, count: number): number {
  if (at + count > bytes.length) return -1;
  let value = 0;
  for (let i = at; i < at + count; i++) {
    if (!isDigit(bytes[i])) return -1;
    value = 10 * value + bytes[i] - ZERO;
  }
  return value;
}

/** The value of `count` base-91 digits, or -1. */
export function base91At(bytes: Uint8Array, at: number, count: number): number {
  if (at + count > bytes.length) return -1;
  let value = 0;
  for (let i = at; i < at + count; i++) {
    const digit = bytes[i] - BASE91_ZERO;
    if (digit < 0 || digit > 90) return -1;
    value = 91 * value + digit;
  }
  return value;
}

/** Whether a field has dots or spaces, which say that its value is unknown. */
export function isBlankAt(bytes: Uint8Array, at: number, count: number): boolean {
  if (at + count > bytes.length) return false;
  for (let i = at; i < at + count; i++) if (bytes[i] !== 0x2e && bytes[i] !== SPACE) return false;
  return true;
}

export function hasTextAt(bytes: Uint8Array, at: number, word: string): boolean {
  if (at + word.length > bytes.length) return false;
  for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) return false;
  return true;
}

/** Text is UTF-8. A byte that is not, such as the degree sign of older programs, is Latin-1. */
export function textAt(bytes: Uint8Array, from: number, to: number = bytes.length): string {
  if (to - from > SHORT_TEXT) {
    const text = utf8.decode(bytes.subarray(from, to));
    if (!text.includes("\ufffd")) return text;
  }
  let text = "";
  for (let i = from; i < to; i++) {
    const point = bytes[i] < 0x80 ? -1 : codePointAt(bytes, i);
    text += point < 0 ? String.fromCharCode(bytes[i]) : String.fromCodePoint(point);
    if (point >= 0) i += utf8Length(point) - 1;
  }
  return text;
}

/** Rounds to a fraction such as 1/10, so that a change of units adds no false digits. */
export function rounded(value: number, parts: number): number {
  // Adding zero turns -0 into 0.
  return Math.round(value * parts) / parts + 0;
}

export function kmhFromKnots(knots: number): number {
  return rounded(knots * KM_PER_NAUTICAL_MILE, 10);
}

export function metresFromFeet(feet: number): number {
  return rounded(feet * METRES_PER_FOOT, 10);
}

export function kmFromMiles(miles: number): number {
  return rounded(miles * KM_PER_MILE, 10);
}

/**
 * Text that is kept as ranges of the info field. Text output needs the bytes, since it shows one
 * that is not UTF-8 as `<0xNN>`, where the string has a Latin-1 character.
 */
export class Excerpt {
  constructor(
    readonly bytes: Uint8Array,
    readonly from: number,
    readonly to: number,
    readonly next?: Excerpt,
  ) {}

  toString(): string {
    return textAt(this.bytes, this.from, this.to) + (this.next ?? "");
  }

  toJSON(): string {
    return this.toString();
  }
}

/** The text between two places without the spaces around it, or nothing if that leaves none. */
export function trimmed(
  bytes: Uint8Array,
  from: number,
  to: number = bytes.length,
): Excerpt | undefined {
  while (from < to && bytes[from] === SPACE) from++;
  while (from < to && bytes[to - 1] === SPACE) to--;
  return from < to ? new Excerpt(bytes, from, to) : undefined;
}

import { readComment } from "./comment.ts";
import {
  degreesOf,
  HUNDREDTHS_PER_DEGREE,
  isSymbolTable,
  readSymbol,
  setPosition,
} from "./coordinates.ts";
import { readExtension } from "./extension.ts";
import {
  base91At,
  decimalAt,
  isDigit,
  kmFromMiles,
  kmhFromKnots,
  metresFromFeet,
  trimmed,
  ZERO,
} from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";
import { BAD_TIMESTAMP, TIMESTAMP_LENGTH, timestampAt } from "./timestamp.ts";
import { readWeather, WEATHER_SYMBOL } from "./weather.ts";
import { NAME_WIDTH } from "./message.ts";
import { SPACE } from "../../base/ascii.ts";

const PLAIN_LENGTH = 19;
const LONGITUDE_AT = 9;
/** Where the four digits of `MM.hh` are. */
const MINUTE_DIGITS = [0, 1, 3, 4];
const LOWER_CASE = 0x20;
const NORTH = "n".charCodeAt(0);
const SOUTH = "s".charCodeAt(0);
const EAST = "e".charCodeAt(0);
const WEST = "w".charCodeAt(0);

/** Reads a plain or compressed position, and all that follows it. */
export function readPosition(packet: ParsedPacket, bytes: Uint8Array, at: number): void {
  const plain = at < bytes.length && isDigit(bytes[at]);
  let end = at + (plain ? PLAIN_LENGTH : COMPRESSED_LENGTH);
  if (end > bytes.length) {
    packet.warning = "the position is cut off";
    return;
  }
  if (!(plain ? readPlain(packet, bytes, at) : readCompressed(packet, bytes, at))) return;
  if (bytes[plain ? end - 1 : end - 4] === WEATHER_SYMBOL) end = readWeather(packet, bytes, end);
  if (plain && !packet.weather) end = readExtension(packet, bytes, end);
  readComment(packet, bytes, end, bytes.length);
}

/** Reads a timestamp and the position after it. */
export function readTimedPosition(packet: ParsedPacket, bytes: Uint8Array, at: number): void {
  const next = at + TIMESTAMP_LENGTH;
  packet.timestamp = timestampAt(bytes, at);
  if (!packet.timestamp) {
    packet.warning = BAD_TIMESTAMP;
    // If the timestamp is short or missing, what follows is out of step and can look compressed.
    const aligned = decimalAt(bytes, at, 6) >= 0 && !isDigit(bytes[next - 1]);
    if (!aligned && !isDigit(bytes[next])) return;
  }
  readPosition(packet, bytes, next);
}

function readPlain(packet: ParsedPacket, bytes: Uint8Array, at: number): boolean {
  const latitude = hundredthsAt(bytes, at, 2);
  const longitude = hundredthsAt(bytes, at + LONGITUDE_AT, 3);
  const northSouth = bytes[at + 7] | LOWER_CASE;
  const eastWest = bytes[at + 17] | LOWER_CASE;
  if (latitude < 0 || northSouth !== NORTH && northSouth !== SOUTH) {
    packet.warning = "the latitude is not valid";
    return false;
  }
  if (longitude < 0 || eastWest !== EAST && eastWest !== WEST) {
    packet.warning = "the longitude is not valid";
    return false;
  }
  if ((bytes[at + 7] | bytes[at + 17]) & LOWER_CASE) {
    packet.warning ??= "a hemisphere is in lower case";
  }
  readSymbol(packet, bytes[at + 8], bytes[at + 18]);
  // This is how a station says that it does not know where it is.
  if (latitude === 0 && longitude === 0 && packet.symbol === "\\.") return true;

  const ambiguity = Math.max(blanksAt(bytes, at + 2), blanksAt(bytes, at + LONGITUDE_AT + 3));
  const north = degreesOf(latitude, ambiguity);
  const east = degreesOf(longitude, ambiguity);
  if (
    !setPosition(packet, northSouth === NORTH ? north : -north, eastWest === EAST ? east : -east)
  ) {
    return false;
  }
  packet.format = "plain";
  if (ambiguity > 0) packet.ambiguity = ambiguity;
  return true;
}

/** Reads degrees and `MM.hh` as hundredths of a minute, or gives -1. Last digits may be blank. */
function hundredthsAt(bytes: Uint8Array, at: number, width: number): number {
  const degrees = decimalAt(bytes, at, width);
  if (degrees < 0 || bytes[at + width + 2] !== 0x2e) return -1;
  const known = MINUTE_DIGITS.length - blanksAt(bytes, at + width);
  let minutes = 0;
  for (let i = 0; i < MINUTE_DIGITS.length; i++) {
    const digit = i < known ? bytes[at + width + MINUTE_DIGITS[i]] : ZERO;
    if (!isDigit(digit)) return -1;
    minutes = 10 * minutes + digit - ZERO;
  }
  return minutes < HUNDREDTHS_PER_DEGREE ? degrees * HUNDREDTHS_PER_DEGREE + minutes : -1;
}

/** How many digits at the end of `MM.hh` are spaces. */
function blanksAt(bytes: Uint8Array, at: number): number {
  let blanks = 0;
  while (blanks < 4 && bytes[at + MINUTE_DIGITS[3 - blanks]] === SPACE) blanks++;
  return blanks;
}

const COMPRESSED_LENGTH = 13;
export const STEPS_PER_LATITUDE = 380_926;
export const STEPS_PER_LONGITUDE = 190_463;
/** The overlays 0 to 9 are written from `a` on, since a digit would start a plain position. */
export const OVERLAY_ZERO = 0x61;

const SOURCE_BITS = 0b11000;
const FROM_GGA = 0b10000;
const RANGE_MARK = 90;

/** Reads the thirteen bytes at `at`, and says whether they are a position. */
function readCompressed(packet: ParsedPacket, bytes: Uint8Array, at: number): boolean {
  const overlay = bytes[at] - OVERLAY_ZERO;
  const table = overlay >= 0 && overlay <= 9 ? ZERO + overlay : bytes[at];
  const y = base91At(bytes, at + 1, 4);
  const x = base91At(bytes, at + 5, 4);
  const c = base91At(bytes, at + 10, 1);
  const s = base91At(bytes, at + 11, 1);
  const kind = base91At(bytes, at + 12, 1);
  // The last byte has only six bits, so this check rejects most plain text.
  if (!isSymbolTable(table) || y < 0 || x < 0 || c >= 0 && kind > 0b111111) {
    packet.warning = "the position is not valid";
    return false;
  }
  if (!setPosition(packet, 90 - y / STEPS_PER_LATITUDE, x / STEPS_PER_LONGITUDE - 180)) {
    return false;
  }
  packet.format = "compressed";
  readSymbol(packet, table, bytes[at + 9]);

  if (c < 0 || s < 0) return true;
  if (kind >= 0 && (kind & SOURCE_BITS) === FROM_GGA) {
    packet.altitude = metresFromFeet(1.002 ** (91 * c + s));
  } else if (c === RANGE_MARK) {
    packet.range = kmFromMiles(2 * 1.08 ** s);
  } else if (bytes[at + 9] === WEATHER_SYMBOL) {
    packet.weather = { windDirection: 4 * c, windSpeed: kmhFromKnots(1.08 ** s - 1) };
  } else {
    packet.course = 4 * c || 360;
    packet.speed = kmhFromKnots(1.08 ** s - 1);
  }
  return true;
}

const LIVE_OBJECT = 0x2a;
const LIVE_ITEM = 0x21;
const KILLED = 0x5f;
const MIN_ITEM_NAME_LENGTH = 3;

/** Reads `;`, a padded name, its state, a timestamp and a position. */
export function readObject(packet: ParsedPacket, bytes: Uint8Array): void {
  const mark = 1 + NAME_WIDTH;
  if (!readName(packet, bytes, mark, LIVE_OBJECT)) {
    packet.warning = "the name is not nine characters and * or _";
    return;
  }
  readTimedPosition(packet, bytes, mark + 1);
}

/** Reads `)`, a name, its state and a position. */
export function readItem(packet: ParsedPacket, bytes: Uint8Array): void {
  for (let mark = 1 + MIN_ITEM_NAME_LENGTH; mark <= 1 + NAME_WIDTH; mark++) {
    if (readName(packet, bytes, mark, LIVE_ITEM)) return readPosition(packet, bytes, mark + 1);
  }
  packet.warning = "the name is not three to nine characters and ! or _";
}

function readName(packet: ParsedPacket, bytes: Uint8Array, mark: number, live: number): boolean {
  if (mark >= bytes.length || bytes[mark] !== live && bytes[mark] !== KILLED) return false;
  packet.name = trimmed(bytes, 1, mark);
  packet.killed = bytes[mark] === KILLED;
  return true;
}

import { readComment } from "./comment.ts";
import { COMPRESSED_LENGTH, readCompressed } from "./compressed.ts";
import { degreesOf, HUNDREDTHS_PER_DEGREE, place, readSymbol } from "./coordinates.ts";
import { readExtension } from "./extension.ts";
import { decimalAt, isDigit, SPACE, ZERO } from "./fields.ts";
import type { Draft } from "./packet.ts";
import { BAD_TIMESTAMP, TIMESTAMP_LENGTH, timestampAt } from "./timestamp.ts";
import { readWeather, WEATHER_SYMBOL } from "./weather.ts";

const PLAIN_LENGTH = 19;
const LONGITUDE_AT = 9;
/** Where the four digits of `MM.hh` are. */
const MINUTE_DIGITS = [0, 1, 3, 4];
const LOWER_CASE = 0x20;
const [NORTH, SOUTH, EAST, WEST] = [..."nsew"].map((letter) => letter.charCodeAt(0));

/** Reads a plain or compressed position, and all that follows it. */
export function readPosition(packet: Draft, bytes: Uint8Array, at: number): void {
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
export function readTimedPosition(packet: Draft, bytes: Uint8Array, at: number): void {
  const next = at + TIMESTAMP_LENGTH;
  packet.timestamp = timestampAt(bytes, at);
  if (!packet.timestamp) {
    packet.warning = BAD_TIMESTAMP;
    // If the timestamp is short or missing, what follows is out of step and can look compressed.
    const inStep = decimalAt(bytes, at, 6) >= 0 && !isDigit(bytes[next - 1]);
    if (!inStep && !isDigit(bytes[next])) return;
  }
  readPosition(packet, bytes, next);
}

function readPlain(packet: Draft, bytes: Uint8Array, at: number): boolean {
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
  if (!place(packet, northSouth === NORTH ? north : -north, eastWest === EAST ? east : -east)) {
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

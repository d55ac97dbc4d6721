import { isSymbolTable, place, readSymbol } from "./coordinates.ts";
import { base91At, kmFromMiles, kmhFromKnots, metresFromFeet, ZERO } from "./fields.ts";
import type { Draft } from "./packet.ts";
import { WEATHER_SYMBOL } from "./weather.ts";

export const COMPRESSED_LENGTH = 13;
export const STEPS_PER_LATITUDE = 380_926;
export const STEPS_PER_LONGITUDE = 190_463;
/** The overlays 0 to 9 are written from `a` on, since a digit would start a plain position. */
export const OVERLAY_ZERO = 0x61;

const SOURCE_BITS = 0b11000;
const FROM_GGA = 0b10000;
const RANGE_MARK = 90;

/** Reads the thirteen bytes at `at`, and says whether they are a position. */
export function readCompressed(packet: Draft, bytes: Uint8Array, at: number): boolean {
  const overlay = bytes[at] - OVERLAY_ZERO;
  const table = overlay >= 0 && overlay <= 9 ? ZERO + overlay : bytes[at];
  const y = base91At(bytes, at + 1, 4);
  const x = base91At(bytes, at + 5, 4);
  const c = base91At(bytes, at + 10, 1);
  const s = base91At(bytes, at + 11, 1);
  const kind = base91At(bytes, at + 12, 1);
  // The last byte has six bits, which tells most words from a position.
  if (!isSymbolTable(table) || y < 0 || x < 0 || c >= 0 && kind > 0b111111) {
    packet.warning = "the position is not valid";
    return false;
  }
  if (!place(packet, 90 - y / STEPS_PER_LATITUDE, x / STEPS_PER_LONGITUDE - 180)) return false;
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

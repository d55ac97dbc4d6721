import { isCapital, isDigit, rounded, SLASH } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";

/**
 * A place, in degrees north and east.
 *
 * @internal
 */
export interface Point {
  readonly latitude: number;
  readonly longitude: number;
}

/** Plain and Mic-E positions count in hundredths of a minute. */
export const HUNDREDTHS_PER_DEGREE = 6000;
/** The side of the box that each level of ambiguity leaves, in hundredths of a minute. */
const AMBIGUITY_STEPS = [1, 10, 100, 1000, HUNDREDTHS_PER_DEGREE];
const LOCATOR = /^[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d)?)?$/i;
const EARTH_RADIUS_KM = 6371.0088;

/** Gives the packet a position if that is on Earth, and says whether it is. */
export function setPosition(packet: ParsedPacket, latitude: number, longitude: number): boolean {
  if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) {
    packet.latitude = rounded(latitude, 1e6);
    packet.longitude = rounded(longitude, 1e6);
    return true;
  }
  packet.warning = "the position is not on Earth";
  return false;
}

/** Degrees from hundredths of a minute, with zeros for the digits that ambiguity withholds. */
export function degreesOf(hundredths: number, ambiguity: number): number {
  return (hundredths - hundredths % AMBIGUITY_STEPS[ambiguity]) / HUNDREDTHS_PER_DEGREE;
}

export function isSymbolTable(byte: number): boolean {
  return byte === SLASH || byte === 0x5c || isDigit(byte) || isCapital(byte);
}

export function readSymbol(packet: ParsedPacket, table: number, code: number): void {
  const valid = isSymbolTable(table) && code > 0x20 && code < 0x7f;
  if (valid) packet.symbol = String.fromCharCode(table, code);
  else packet.warning ??= "the symbol is not valid";
}

/** The middle of a Maidenhead square of 4, 6 or 8 characters. */
export function middleOfLocator(locator: string): Point | undefined {
  if (!LOCATOR.test(locator)) return undefined;
  let latitude = -90;
  let longitude = -180;
  let height = 180;
  for (let i = 0; i < locator.length; i += 2) {
    const numeric = i % 4 === 2;
    const step = (at: number): number => parseInt(locator[at], 36) - (numeric ? 0 : 10);
    height /= i === 0 ? 18 : numeric ? 10 : 24;
    longitude += 2 * height * step(i);
    latitude += height * step(i + 1);
  }
  return { latitude: latitude + height / 2, longitude: longitude + height };
}

/** The great-circle distance, on a sphere of Earth's mean radius. */
export function distanceKm(from: Point, to: Point): number {
  const radians = Math.PI / 180;
  const north = Math.sin((to.latitude - from.latitude) * radians / 2);
  const east = Math.sin((to.longitude - from.longitude) * radians / 2);
  const narrowing = Math.cos(from.latitude * radians) * Math.cos(to.latitude * radians);
  return 2 * EARTH_RADIUS_KM *
    Math.asin(Math.min(1, Math.sqrt(north ** 2 + narrowing * east ** 2)));
}

import {
  decimalAt,
  hasTextAt,
  isBlankAt,
  isCapital,
  isDigit,
  kmFromMiles,
  kmhFromKnots,
  metresFromFeet,
  SLASH,
  ZERO,
} from "./fields.ts";
import type { AprsAntenna, ParsedPacket } from "./packet.ts";

export const EXTENSION_LENGTH = 7;
/** 10 × 2^24 feet is beyond the satellites that the higher codes are meant for. */
const MAX_HEIGHT_CODE = 24;

/** Reads the course and speed, PHG, DFS or RNG after a plain position, and gives their end. */
export function readExtension(packet: ParsedPacket, bytes: Uint8Array, at: number): number {
  const end = at + EXTENSION_LENGTH;
  if (end > bytes.length) return at;
  if (isVectorAt(bytes, at)) {
    const course = decimalAt(bytes, at, 3);
    const knots = decimalAt(bytes, at + 4, 3);
    if (course > 360) packet.warning ??= "the course is over 360";
    else if (course > 0) packet.course = course;
    if (knots > 0 || knots === 0 && course > 0) packet.speed = kmhFromKnots(knots);
    return end;
  }
  if (hasTextAt(bytes, at, "RNG")) {
    const miles = decimalAt(bytes, at + 3, 4);
    if (miles < 0) return at;
    packet.range = kmFromMiles(miles);
    return end;
  }
  const transmits = hasTextAt(bytes, at, "PHG");
  const antenna = transmits || hasTextAt(bytes, at, "DFS")
    ? antennaAt(bytes, at + 3, transmits)
    : null;
  if (!antenna) return at;
  packet.antenna = antenna;
  const hasRate = transmits && hasTextAt(bytes, end + 1, "/") &&
    (isDigit(bytes[end]) || isCapital(bytes[end]));
  if (!hasRate) return end;
  antenna.beaconsPerHour = parseInt(String.fromCharCode(bytes[end]), 36);
  return end + 2;
}

/** Whether `ccc/sss` is here, with either half perhaps unknown. */
export function isVectorAt(bytes: Uint8Array, at: number): boolean {
  return at + EXTENSION_LENGTH <= bytes.length && bytes[at + 3] === SLASH &&
    (decimalAt(bytes, at, 3) >= 0 || isBlankAt(bytes, at, 3)) &&
    (decimalAt(bytes, at + 4, 3) >= 0 || isBlankAt(bytes, at + 4, 3));
}

function antennaAt(bytes: Uint8Array, at: number, transmits: boolean): AprsAntenna | undefined {
  const level = decimalAt(bytes, at, 1);
  const doublings = bytes[at + 1] - ZERO;
  const gain = decimalAt(bytes, at + 2, 1);
  const eighths = decimalAt(bytes, at + 3, 1);
  if (Math.min(level, doublings, gain, eighths) < 0 || doublings > MAX_HEIGHT_CODE) {
    return undefined;
  }
  const height = metresFromFeet(10 << doublings);
  const antenna: AprsAntenna = transmits
    ? { power: level * level, height, gain }
    : { signal: level, height, gain };
  if (eighths > 0 && eighths <= 8) antenna.direction = 45 * eighths;
  return antenna;
}

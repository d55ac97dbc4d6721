import { HUNDREDTHS_PER_DEGREE, setPosition } from "./coordinates.ts";
import { base91At, decimalAt, Excerpt, isDigit, metresFromFeet, SLASH, ZERO } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";
import { base91Telemetry } from "./telemetry.ts";
import { SPACE } from "../../base/ascii.ts";

const BAR = 0x7c;
const BANG = 0x21;
const ALTITUDE_LENGTH = 9;
const DAO_LENGTH = 5;
/** Only WGS84 is in use. To allow any letter would take words such as `!now!` for a datum. */
const DECIMAL_DAO = 0x57;
const BASE91_DAO = 0x77;

/**
 * Takes the telemetry, altitude and DAO out of what follows a position, and keeps the rest. Going
 * from left to right keeps the digits of telemetry from passing for either of the others.
 */
export function readComment(
  packet: ParsedPacket,
  bytes: Uint8Array,
  from: number,
  to: number,
): void {
  // A slash or a space often separates the comment from the field before it.
  const hasSeparator = from < to && bytes[from] === SLASH &&
    altitudeAt(bytes, from, to) === undefined;
  packet.comment = readFrom(packet, bytes, hasSeparator ? from + 1 : from, to, true, 0);
}

/** @param seen A bit for each kind of field that was read, since only the first of each counts. */
function readFrom(
  packet: ParsedPacket,
  bytes: Uint8Array,
  from: number,
  to: number,
  first: boolean,
  seen: number,
): Excerpt | undefined {
  while (first && from < to && bytes[from] === SPACE) from++;
  let at = from;
  let next: Excerpt | undefined;
  for (; at < to; at++) {
    const byte = bytes[at];
    const kind = byte === SLASH ? 1 : byte === BANG ? 2 : byte === BAR ? 4 : 0;
    if ((kind & ~seen) === 0) continue;
    const end = (kind === 1 ? readAltitude : kind === 2 ? readDao : readBase91Telemetry)(
      packet,
      bytes,
      at,
      to,
    );
    if (end === at) continue;
    next = readFrom(packet, bytes, end, to, first && at === from, seen | kind);
    break;
  }
  while (!next && at > from && bytes[at - 1] === SPACE) at--;
  return at > from ? new Excerpt(bytes, from, at, next) : next;
}

function altitudeAt(bytes: Uint8Array, at: number, to: number): number | undefined {
  if (at + ALTITUDE_LENGTH > to || bytes[at + 1] !== 0x41 || bytes[at + 2] !== 0x3d) {
    return undefined;
  }
  const negative = bytes[at + 3] === 0x2d;
  const feet = negative ? decimalAt(bytes, at + 4, 5) : decimalAt(bytes, at + 3, 6);
  return feet < 0 ? undefined : metresFromFeet(negative ? -feet : feet);
}

// Each of these gives the end of its field, which is `at` if there is none.

function readAltitude(packet: ParsedPacket, bytes: Uint8Array, at: number, to: number): number {
  const altitude = altitudeAt(bytes, at, to);
  if (altitude === undefined) return at;
  packet.altitude = altitude;
  return at + ALTITUDE_LENGTH;
}

function readBase91Telemetry(
  packet: ParsedPacket,
  bytes: Uint8Array,
  at: number,
  to: number,
): number {
  const numbers: number[] = [];
  let end = at + 1;
  for (; end + 2 < to && numbers.length < 7 && base91At(bytes, end, 2) >= 0; end += 2) {
    numbers.push(base91At(bytes, end, 2));
  }
  if (numbers.length < 2 || bytes[end] !== BAR) return at;
  packet.telemetry = base91Telemetry(numbers);
  return end + 1;
}

function readDao(packet: ParsedPacket, bytes: Uint8Array, at: number, to: number): number {
  if (at + DAO_LENGTH > to || bytes[at + 4] !== BANG) return at;
  const north = fractionAt(bytes, at + 2, bytes[at + 1]);
  const east = fractionAt(bytes, at + 3, bytes[at + 1]);
  if (north < 0 || east < 0) return at;
  const { latitude, longitude, ambiguity, format } = packet;
  // A compressed position has these digits already, and an ambiguous one withholds them.
  if (latitude !== undefined && longitude !== undefined && !ambiguity && format !== "compressed") {
    setPosition(packet, addFraction(latitude, north, 90), addFraction(longitude, east, 180));
  }
  return at + DAO_LENGTH;
}

/** The part of a hundredth of a minute that a DAO's digit adds. It is negative if it is no digit. */
function fractionAt(bytes: Uint8Array, at: number, datum: number): number {
  if (datum !== DECIMAL_DAO && datum !== BASE91_DAO) return -1;
  if (bytes[at] === SPACE) return 0;
  if (datum === BASE91_DAO) return base91At(bytes, at, 1) / 91;
  return isDigit(bytes[at]) ? (bytes[at] - ZERO) / 10 : -1;
}

function addFraction(degrees: number, fraction: number, limit: number): number {
  const hundredths = Math.round(Math.abs(degrees) * HUNDREDTHS_PER_DEGREE) + fraction;
  return (degrees < 0 ? -1 : 1) * Math.min(limit, hundredths / HUNDREDTHS_PER_DEGREE);
}

import { HUNDREDTHS_PER_DEGREE, place } from "./coordinates.ts";
import { BASE91_ZERO, metresFromFeet, SPACE, ZERO } from "./fields.ts";
import type { AprsPacket } from "./packet.ts";
import { base91Telemetry } from "./telemetry.ts";

const TELEMETRY = /\|((?:[!-{]{2}){2,7})\|/;
const ALTITUDE = /\/A=(?:\d{6}|-\d{5})/;
const ALTITUDE_LENGTH = 9;
/** Only WGS84 is in use. To allow any letter would take words such as `!now!` for a datum. */
const DAO = /!(?:W[\d ]{2}|w[ -{]{2})!/;
const DAO_LENGTH = 5;

/** Takes the telemetry, altitude and DAO out of what follows a position, and keeps the rest. */
export function readComment(packet: AprsPacket, text: string): void {
  // Telemetry goes first, because its digits can spell either of the others.
  const telemetry = text.includes("|") ? TELEMETRY.exec(text) : null;
  if (telemetry) {
    packet.telemetry = base91Telemetry(telemetry[1]);
    text = without(text, telemetry.index, telemetry[0].length);
  }
  const altitude = text.search(ALTITUDE);
  if (altitude >= 0) {
    packet.altitude = metresFromFeet(Number(text.slice(altitude + 3, altitude + ALTITUDE_LENGTH)));
    text = without(text, altitude, ALTITUDE_LENGTH);
  }
  const dao = text.search(DAO);
  if (dao >= 0) {
    refine(packet, text, dao);
    text = without(text, dao, DAO_LENGTH);
  }
  // A slash or a space often parts the comment from the field before it.
  packet.comment = (text.startsWith("/") ? text.slice(1) : text).trim() || undefined;
}

function without(text: string, at: number, length: number): string {
  return text.slice(0, at) + text.slice(at + length);
}

/** Adds the digits of a DAO. A compressed position has them already, and a vague one wants none. */
function refine(packet: AprsPacket, text: string, at: number): void {
  const { latitude, longitude, ambiguity, format } = packet;
  if (latitude === undefined || longitude === undefined) return;
  if (ambiguity || format === "compressed") return;
  const decimal = text[at + 1] === "W";
  place(
    packet,
    further(latitude, text.charCodeAt(at + 2), decimal, 90),
    further(longitude, text.charCodeAt(at + 3), decimal, 180),
  );
}

function further(degrees: number, digit: number, decimal: boolean, limit: number): number {
  if (digit === SPACE) return degrees;
  const fraction = decimal ? (digit - ZERO) / 10 : (digit - BASE91_ZERO) / 91;
  const hundredths = Math.round(Math.abs(degrees) * HUNDREDTHS_PER_DEGREE) + fraction;
  return (degrees < 0 ? -1 : 1) * Math.min(limit, hundredths / HUNDREDTHS_PER_DEGREE);
}

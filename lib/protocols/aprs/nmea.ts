import { setPosition } from "./coordinates.ts";
import { kmhFromKnots } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";

/** Which field of a sentence holds what. The position is four fields. */
interface Layout {
  readonly position: number;
  readonly time?: number;
  readonly fix?: number;
  readonly knots?: number;
  readonly course?: number;
  readonly metres?: number;
  readonly name?: number;
}

const LAYOUTS: Readonly<Record<string, Layout>> = {
  RMC: { time: 1, fix: 2, position: 3, knots: 7, course: 8 },
  GGA: { time: 1, position: 2, fix: 6, metres: 9 },
  GLL: { position: 1, time: 5, fix: 6 },
  WPL: { position: 1, name: 5 },
};
const SENTENCE = /^\$([A-Z]{2}(RMC|GGA|GLL|WPL),[^*]*)(?:\*([\dA-Fa-f]{2}))?/;
const TIME = /^([01]\d|2[0-3])([0-5]\d)([0-5]\d)/;

/** Reads a GPS receiver's sentence, and says whether it is of a kind that holds a position. */
export function readNmea(packet: ParsedPacket, text: string): boolean {
  const sentence = SENTENCE.exec(text);
  if (!sentence) return false;
  const [, body, kind, checksum] = sentence;
  const sum = [...body].reduce((sum, character) => sum ^ character.charCodeAt(0), 0);
  if (checksum && parseInt(checksum, 16) !== sum) packet.warning = "the NMEA checksum is wrong";
  else readFields(packet, body.split(","), LAYOUTS[kind]);
  return true;
}

function readFields(packet: ParsedPacket, fields: readonly string[], layout: Layout): void {
  const field = (index?: number): string => index === undefined ? "" : fields[index] ?? "";
  const number = (index?: number): number | undefined =>
    /^-?\d{1,6}(\.\d*)?$/.test(field(index)) ? Number(field(index)) : undefined;

  const time = TIME.exec(field(layout.time))?.map(Number);
  if (time) packet.timestamp = { hour: time[1], minute: time[2], second: time[3] };
  if (layout.name) {
    packet.type = "item";
    packet.name = field(layout.name);
  }
  const latitude = degreesOf(field(layout.position), field(layout.position + 1), "N", "S");
  const longitude = degreesOf(field(layout.position + 2), field(layout.position + 3), "E", "W");
  if (/^[V0]$/.test(field(layout.fix))) packet.warning = "the GPS receiver has no fix";
  else if (Number.isNaN(latitude + longitude)) packet.warning = "the position is not valid";
  else if (setPosition(packet, latitude, longitude)) {
    const knots = number(layout.knots);
    const course = number(layout.course);
    packet.format = "nmea";
    packet.altitude = number(layout.metres);
    if (knots !== undefined && knots >= 0) packet.speed = kmhFromKnots(knots);
    if (course !== undefined && course >= 0 && course <= 360) {
      packet.course = Math.round(course) || 360;
    }
  }
}

/** Reads degrees and minutes run together, or gives NaN. */
function degreesOf(digits: string, side: string, positive: string, negative: string): number {
  const parts = /^(\d{2,3})([0-5]\d(?:\.\d*)?)$/.exec(digits);
  const sign = side === positive ? 1 : side === negative ? -1 : NaN;
  return parts ? sign * (Number(parts[1]) + Number(parts[2]) / 60) : NaN;
}

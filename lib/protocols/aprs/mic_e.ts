import { readComment } from "./comment.ts";
import {
  degreesOf,
  HUNDREDTHS_PER_DEGREE,
  isSymbolTable,
  readSymbol,
  setPosition,
} from "./coordinates.ts";
import { base91At, hasTextAt, isDigit, kmhFromKnots, ZERO } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";

const LENGTH = 9;
const OFFSET = 28;
const SEA_LEVEL = 10_000;
/** By the three flags of the destination. */
const STATES = [
  ...["Emergency", "Priority", "Special", "Committed"],
  ...["Returning", "In Service", "En Route", "Off Duty"],
];
const YAESU = {
  "_ ": "VX-8",
  '_"': "FTM-350",
  "_#": "VX-8G",
  "_$": "FT1D",
  "_%": "FTM-400D",
  "_(": "FT2D",
  "_)": "FTM-100D",
  "_0": "FT3D",
  "_1": "FTM-300D",
  "_3": "FT5D",
};
/** By the character before the comment: what may end it, and the radio which that means. */
const DEVICES: ReadonlyMap<string, readonly (readonly [string, string])[]> = new Map([
  [" ", []],
  [">", models("Kenwood", { "=": "TH-D72", "^": "TH-D74", "&": "TH-D75", "": "TH-D7" })],
  ["]", models("Kenwood", { "=": "TM-D710", "": "TM-D700" })],
  ["`", models("Yaesu", YAESU)],
  ["'", models("Byonics", { "|3": "TinyTrak3", "|4": "TinyTrak4" })],
]);

function models(maker: string, bySuffix: Record<string, string>): [string, string][] {
  return Object.entries(bySuffix).map(([suffix, model]) => [suffix, `${maker} ${model}`]);
}

/** What the six characters of the destination hold. The first flag is the highest bit. */
interface Destination {
  /** `DDMMhh` */
  readonly digits: number;
  readonly blanks: number;
  readonly flags: number;
  readonly customFlags: number;
}

/** Reads a position that is shared between the destination's callsign and the info field. */
export function readMicE(packet: ParsedPacket, bytes: Uint8Array, dest: string): void {
  const destination = readDestination(dest);
  if (!destination) packet.warning = "the destination is not a Mic-E latitude";
  else if (bytes.length < LENGTH) packet.warning = "the position is cut off";
  // Some gateways drop control bytes, which shifts another byte into the symbol table.
  else if (!isSymbolTable(bytes[8])) packet.warning = "the symbol is not valid";
  else if (readPlace(packet, bytes, destination)) {
    packet.format = "mic-e";
    packet.state = stateOf(destination.flags >> 3, destination.customFlags >> 3);
    readSymbol(packet, bytes[8], bytes[7]);
    readMotion(packet, bytes[4] - OFFSET, bytes[5] - OFFSET, bytes[6] - OFFSET);
    readTail(packet, bytes);
  }
}

function readDestination(call: string): Destination | undefined {
  if (call.length !== 6) return undefined;
  let digits = 0;
  let blanks = 0;
  let flags = 0;
  let customFlags = 0;
  for (let i = 0; i < 6; i++) {
    const code = call.charCodeAt(i);
    const standard = code >= 0x50 && code <= 0x5a;
    const custom = i < 3 && code >= 0x41 && code <= 0x4b;
    if (!standard && !custom && !isDigit(code) && call[i] !== "L") return undefined;
    // K, L and Z come to more than nine, and stand for a blank.
    const digit = code - (standard ? 0x50 : custom ? 0x41 : ZERO);
    if (digit > 9) blanks++;
    else if (blanks > 0) return undefined;
    digits = 10 * digits + (digit > 9 ? 0 : digit);
    flags = flags << 1 | Number(standard);
    customFlags = customFlags << 1 | Number(custom);
  }
  const valid = blanks <= 4 && digits % 10_000 < HUNDREDTHS_PER_DEGREE;
  return valid ? { digits, blanks, flags, customFlags } : undefined;
}

function readPlace(packet: ParsedPacket, bytes: Uint8Array, destination: Destination): boolean {
  const { digits, blanks, flags } = destination;
  const sentDegrees = bytes[1] - OFFSET;
  const minutes = bytes[2] - OFFSET;
  const hundredths = bytes[3] - OFFSET;
  const valid = sentDegrees >= 10 && sentDegrees <= 99 && minutes >= 10 && minutes <= 69 &&
    hundredths >= 0 && hundredths <= 99;
  if (!valid) {
    packet.warning = "the longitude is not valid";
    return false;
  }
  let degrees = sentDegrees + (flags & 0b010 ? 100 : 0);
  if (degrees >= 180) degrees -= degrees >= 190 ? 190 : 80;
  const north = degreesOf((digits / 10_000 | 0) * HUNDREDTHS_PER_DEGREE + digits % 10_000, blanks);
  const east = degreesOf(degrees * HUNDREDTHS_PER_DEGREE + minutes % 60 * 100 + hundredths, blanks);
  if (!setPosition(packet, flags & 0b100 ? north : -north, flags & 0b001 ? -east : east)) {
    return false;
  }
  if (blanks > 0) packet.ambiguity = blanks;
  return true;
}

function stateOf(standard: number, custom: number): string | undefined {
  if (custom === 0) return STATES[standard];
  return standard === 0 ? `Custom-${7 - custom}` : undefined;
}

function readMotion(packet: ParsedPacket, tens: number, shared: number, degrees: number): void {
  const course = (shared % 10 * 100 + degrees) % 400;
  if (Math.min(tens, shared, degrees) < 0 || Math.max(tens, shared, degrees) > 99 || course > 360) {
    packet.warning ??= "the course or speed is not valid";
    return;
  }
  packet.speed = kmhFromKnots((10 * tens + (shared / 10 | 0)) % 800);
  if (course > 0) packet.course = course;
}

/** Reads the altitude and the comment, from between the marks that name the radio. */
function readTail(packet: ParsedPacket, bytes: Uint8Array): void {
  const first = bytes.length > LENGTH ? String.fromCharCode(bytes[LENGTH]) : "";
  const prefix = DEVICES.has(first) ? first : "";
  let at = LENGTH + prefix.length;
  const metres = hasTextAt(bytes, at + 3, "}") ? base91At(bytes, at, 3) : -1;
  if (metres >= 0) {
    packet.altitude = metres - SEA_LEVEL;
    at += 4;
  }
  let end = bytes.length;
  for (const [suffix, device] of DEVICES.get(prefix) ?? []) {
    if (end - suffix.length < at || !hasTextAt(bytes, end - suffix.length, suffix)) continue;
    packet.device = device;
    end -= suffix.length;
    break;
  }
  if (prefix && prefix !== " ") packet.messaging = prefix !== "'";
  readComment(packet, bytes, at, end);
}

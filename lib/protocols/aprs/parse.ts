import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { isDigit, spells, textAt } from "./fields.ts";
import { readMessage } from "./message.ts";
import { readMicE } from "./mic_e.ts";
import { readNmea } from "./nmea.ts";
import { readItem, readObject } from "./object.ts";
import { type AprsType, blankPacket, type Draft } from "./packet.ts";
import { readPosition, readTimedPosition } from "./position.ts";
import { readLocatorBeacon, readStatus } from "./status.ts";
import { readTelemetry } from "./telemetry.ts";
import { unwrapThirdParty } from "./third_party.ts";
import { readUltimeter, readWeatherReport } from "./weather.ts";

const MAX_NESTING = 4;
/** How far into a beacon's text the `!` of a position may be. */
const LATEST_POSITION = 40;
/** Plain text may start with these characters too, so more of it has to fit. */
const TEXT_TYPES: Readonly<Record<string, readonly [AprsType, RegExp] | undefined>> = {
  "?": ["query", /^\?[A-Z]+\?/],
  "<": ["capabilities", /^<[A-Z_]+(?:[,=]|$)/],
  "{": ["user-defined", /^\{[A-Za-z{]./],
  ",": ["test", /^,/],
};

/** As `decodeAprs`, but faster: keys that do not apply are there, and undefined. */
export function parseAprs(frame: Frame, depth: number = 0): Draft | undefined {
  if (frame.type !== "UI" || frame.pid !== PID_TEXT) return undefined;
  const bytes = withoutPadding(frame.info);
  if (bytes.length === 0) return undefined;
  const packet = blankPacket("position");
  const first = String.fromCharCode(bytes[0]);
  switch (first) {
    case "!":
    case "=":
    case "/":
    case "@":
      if (first === "!" && bytes[1] === bytes[0]) {
        return read("weather", packet, readUltimeter, textAt(bytes, 0));
      }
      if (first === "/" || first === "@") readTimedPosition(packet, bytes, 1);
      else readPosition(packet, bytes, 1);
      packet.messaging = first === "=" || first === "@";
      return packet;
    case "`":
    case "'":
    case "\x1c":
    case "\x1d":
      readMicE(packet, bytes, frame.dest.call);
      return packet;
    case ";":
      return read("object", packet, readObject, bytes);
    case ")":
      return read("item", packet, readItem, bytes);
    case ":":
      return read("message", packet, readMessage, bytes);
    case ">":
      return read("status", packet, readStatus, bytes);
    case "_":
      return read("weather", packet, readWeatherReport, bytes);
    case "}":
      readThirdParty(packet, frame, depth);
      return packet;
    case "$":
      if (spells(bytes, 0, "$ULTW")) {
        return read("weather", packet, readUltimeter, textAt(bytes, 0));
      }
      return readNmea(packet, textAt(bytes, 0)) ? packet : undefined;
    case "[":
      return readLocatorBeacon(packet, textAt(bytes, 0)) ? packet : undefined;
    default:
      if (spells(bytes, 0, "T#")) return read("telemetry", packet, readTelemetry, textAt(bytes, 2));
      return readTextType(packet, bytes, first) || readLatePosition(packet, bytes)
        ? packet
        : undefined;
  }
}

function read<T>(
  type: AprsType,
  packet: Draft,
  reader: (packet: Draft, data: T) => void,
  data: T,
): Draft {
  packet.type = type;
  reader(packet, data);
  return packet;
}

/** Drops line ends, and the runs of NUL or 0xFF that some Kenwood radios add. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  for (; end > 0; end--) {
    const byte = bytes[end - 1];
    if (byte !== 0x0d && byte !== 0x0a && byte !== 0 && byte !== 0xff) break;
  }
  return end === bytes.length ? bytes : bytes.subarray(0, end);
}

function readThirdParty(packet: Draft, outer: Frame, depth: number): void {
  packet.type = "third-party";
  const frame = depth < MAX_NESTING ? unwrapThirdParty(outer) : undefined;
  if (!frame) {
    packet.warning = `the third-party ${
      depth < MAX_NESTING ? "header is not valid" : "packet is nested too deep"
    }`;
    return;
  }
  packet.inner = {
    src: `${frame.src}`,
    dest: `${frame.dest}`,
    via: frame.via.map(formatHop),
    text: textAt(frame.info, 0),
    aprs: parseAprs(frame, depth + 1),
  };
}

function readTextType(packet: Draft, bytes: Uint8Array, first: string): boolean {
  const kind = TEXT_TYPES[first];
  if (!kind) return false;
  const text = textAt(bytes, 0);
  if (!kind[1].test(text)) return false;
  packet.type = kind[0];
  packet.text = text.slice(1);
  return true;
}

/** Old digipeaters put text first. Only a plain position counts: any words could be compressed. */
function readLatePosition(packet: Draft, bytes: Uint8Array): boolean {
  const last = Math.min(LATEST_POSITION, bytes.length - 1);
  for (let at = 1; at < last; at++) {
    if (bytes[at] !== 0x21 || !isDigit(bytes[at + 1])) continue;
    readPosition(packet, bytes, at + 1);
    return packet.latitude !== undefined;
  }
  return false;
}

import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { hasTextAt, isDigit, textAt } from "./fields.ts";
import { readMessage } from "./message.ts";
import { readMicE } from "./mic_e.ts";
import { readNmea } from "./nmea.ts";
import { readItem, readObject, readPosition, readTimedPosition } from "./position.ts";
import { type AprsPacket, type AprsType, blankPacket, type ParsedPacket } from "./packet.ts";
import { readLocatorBeacon, readStatus } from "./status.ts";
import { readTelemetry, TelemetryDefinitions } from "./telemetry.ts";
import { unwrapThirdParty } from "./third_party.ts";
import { readUltimeter, readWeatherReport } from "./weather.ts";

/**
 * Reads a frame as APRS, or gives nothing if it is not that. It never throws: a malformed packet
 * has what could be read and a `warning`.
 *
 * ```ts
 * import { createFrame } from "@ax25/ax";
 * import { decodeAprs } from "@ax25/ax/aprs";
 *
 * const frame = createFrame({ src: "N0CALL", dest: "APZAX", info: "!5130.00N/00007.50W-Home" });
 * decodeAprs(frame)?.latitude; // 51.5
 * ```
 */
export function decodeAprs(frame: Frame): AprsPacket | undefined {
  const packet = parseAprs(frame);
  return packet && tidy(packet);
}

/**
 * Decodes frames in order, and applies each station's telemetry definitions to its telemetry.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { AprsDecoder, isAprs, isNear } from "@ax25/ax/aprs";
 *
 * const { router } = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * const decoder = new AprsDecoder();
 * router.on(isAprs(), (frame) => console.log(decoder.decode(frame)?.telemetry?.channels));
 * router.on(isNear("IO91wm", 30), (frame) => console.log(`${frame.src} is near`));
 * ```
 */
export class AprsDecoder {
  readonly #definitions = new TelemetryDefinitions();

  /** As {@link decodeAprs}, with `telemetry.channels` once the definitions have been heard. */
  decode(frame: Frame): AprsPacket | undefined {
    const packet = decodeAprs(frame);
    if (packet) this.#definitions.follow(packet, frame.src.toString(), frame.info.length);
    return packet;
  }
}

function tidy(draft: ParsedPacket): AprsPacket {
  const { name, text, comment, inner } = draft;
  return defined({
    ...draft,
    name: name?.toString(),
    text: text?.toString(),
    comment: comment?.toString(),
    inner: inner && defined({ ...inner, aprs: inner.aprs && tidy(inner.aprs) }),
  });
}

function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

const MAX_NESTING = 4;
/** How far into a beacon's text the `!` of a position may be. */
const MAX_POSITION_OFFSET = 40;
/** Plain text may start with these characters too, so more of it has to fit. */
const TEXT_TYPES: Readonly<Record<string, readonly [AprsType, RegExp] | undefined>> = {
  "?": ["query", /^\?[A-Z]+\?/],
  "<": ["capabilities", /^<[A-Z_]+(?:[,=]|$)/],
  "{": ["user-defined", /^\{[A-Za-z{]./],
  ",": ["test", /^,/],
};

/** As `decodeAprs`, but faster: keys that do not apply are there, and undefined. */
export function parseAprs(frame: Frame, depth: number = 0): ParsedPacket | undefined {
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
      if (hasTextAt(bytes, 0, "$ULTW")) {
        return read("weather", packet, readUltimeter, textAt(bytes, 0));
      }
      return readNmea(packet, textAt(bytes, 0)) ? packet : undefined;
    case "[":
      return readLocatorBeacon(packet, textAt(bytes, 0)) ? packet : undefined;
    default:
      if (hasTextAt(bytes, 0, "T#")) {
        return read("telemetry", packet, readTelemetry, textAt(bytes, 2));
      }
      return readTextType(packet, bytes, first) || readLatePosition(packet, bytes)
        ? packet
        : undefined;
  }
}

function read<T>(
  type: AprsType,
  packet: ParsedPacket,
  reader: (packet: ParsedPacket, data: T) => void,
  data: T,
): ParsedPacket {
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

function readThirdParty(packet: ParsedPacket, outer: Frame, depth: number): void {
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

function readTextType(packet: ParsedPacket, bytes: Uint8Array, first: string): boolean {
  const kind = TEXT_TYPES[first];
  if (!kind) return false;
  const text = textAt(bytes, 0);
  if (!kind[1].test(text)) return false;
  packet.type = kind[0];
  packet.text = text.slice(1);
  return true;
}

/** Old digipeaters put text first. Only a plain position counts: any words could be compressed. */
function readLatePosition(packet: ParsedPacket, bytes: Uint8Array): boolean {
  const last = Math.min(MAX_POSITION_OFFSET, bytes.length - 1);
  for (let at = 1; at < last; at++) {
    if (bytes[at] !== 0x21 || !isDigit(bytes[at + 1])) continue;
    readPosition(packet, bytes, at + 1);
    return packet.latitude !== undefined;
  }
  return false;
}

/** Takes off third-party headers, so that a position is not put down to the gateway. */
export function originalPacket(
  frame: Frame,
  aprs: ParsedPacket | undefined = parseAprs(frame),
): { frame: Frame; aprs: ParsedPacket | undefined } {
  const carried = aprs?.inner?.aprs && unwrapThirdParty(frame);
  return carried ? originalPacket(carried, aprs?.inner?.aprs) : { frame, aprs };
}

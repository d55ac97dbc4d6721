import { TelemetryDefinitions } from "../../../protocols/aprs/telemetry.ts";
import type {
  AprsAntenna,
  AprsTelemetry,
  AprsTimestamp,
  AprsWeather,
  ParsedPacket,
} from "../../../protocols/aprs/packet.ts";
import { parseAprs } from "../../../protocols/aprs/decode.ts";
import type { ByteWriter } from "../../../base/byte_writer.ts";
import { writePrintable } from "../../../base/printable.ts";
import type { Frame } from "../../../ax25/frame/frame.ts";
import type { Layer } from "./layer.ts";
import type { Excerpt } from "../../../protocols/aprs/fields.ts";
import { symbolName } from "../../../protocols/aprs/symbols.ts";
import { writeField, writeMeasure, writeSafe } from "./values.ts";

export function aprsLayer(): Required<Omit<Layer<ParsedPacket>, "record">> {
  const definitions = new TelemetryDefinitions();
  const decode = (frame: Frame): ParsedPacket | undefined => {
    const packet = parseAprs(frame);
    if (packet) definitions.follow(packet, frame.src.toString(), frame.info.length);
    return packet;
  };
  return {
    key: "aprs",
    decode,
    describe(out: ByteWriter, packet: ParsedPacket, { info }: Frame): void {
      out.text("APRS ");
      if (!writeAprs(out, packet)) writePrintable(out, info);
    },
    skip(frame: Frame): void {
      // Definitions come as messages, which may be in third-party packets.
      if (frame.info[0] === 0x3a || frame.info[0] === 0x7d) decode(frame);
    },
  };
}

/** Writes a packet in words. False means that it is malformed, and its bytes should follow. */
function writeAprs(out: ByteWriter, packet: ParsedPacket): boolean {
  const { inner, addressee, warning } = packet;
  out.text(packet.type);
  if (inner) {
    writeField(out, " ", `${inner.src}>${[inner.dest, ...inner.via]}: `);
    if (inner.aprs) return writeAprs(out, inner.aprs);
    writeSafe(out, inner.text);
  }
  writeText(out, " ", packet.name);
  if (packet.killed) out.text(" killed");
  if (addressee) {
    writeField(out, packet.type === "bulletin" ? " " : " for ", addressee);
    writeField(out, ", id ", packet.messageId);
    if (packet.type === "message") writeField(out, ", acks ", packet.replyAck);
  }
  if (packet.latitude !== undefined) writePlace(out, packet);
  if (packet.antenna) writeAntenna(out, packet.antenna);
  if (packet.weather) writeWeather(out, packet.weather);
  if (packet.telemetry && packet.type !== "telemetry") out.text(", telemetry");
  if (packet.telemetry) writeTelemetry(out, packet.telemetry);
  if (packet.timestamp) writeTimestamp(out, packet.timestamp);
  if (warning) out.text(` (${warning}): `);
  else writeText(out, ": ", packet.text ?? packet.comment);
  return !warning;
}

function writePlace(out: ByteWriter, packet: ParsedPacket): void {
  writeMeasure(out, packet.name ? " at " : " ", packet.latitude, "", 5);
  writeMeasure(out, ",", packet.longitude, "", 5);
  if (packet.ambiguity) out.text(" roughly");
  writeField(out, " in ", packet.locator);
  if (packet.symbol) writeField(out, " ", symbolName(packet.symbol) ?? packet.symbol);
  writeMeasure(out, ", course ", packet.course, "");
  writeMeasure(out, ", ", packet.speed, " km/h");
  writeMeasure(out, ", altitude ", packet.altitude, " m");
  writeMeasure(out, ", range ", packet.range, " km");
  writeField(out, ", ", packet.state);
  writeField(out, ", ", packet.device);
}

function writeAntenna(out: ByteWriter, antenna: AprsAntenna): void {
  writeMeasure(out, ", ", antenna.power, " W");
  writeMeasure(out, ", hears S", antenna.signal, "");
  writeMeasure(out, ", antenna ", antenna.height, " m");
  writeMeasure(out, " ", antenna.gain, " dBi");
  writeMeasure(out, " towards ", antenna.direction, "");
}

function writeWeather(out: ByteWriter, weather: AprsWeather): void {
  writeMeasure(out, ", ", weather.temperature, " C", 1);
  if (weather.windSpeed !== undefined || weather.windDirection !== undefined) out.text(", wind");
  writeMeasure(out, " ", weather.windSpeed, " km/h");
  writeMeasure(out, " from ", weather.windDirection, "");
  writeMeasure(out, ", gusts ", weather.windGust, " km/h");
  writeMeasure(out, ", humidity ", weather.humidity, "%");
  writeMeasure(out, ", ", weather.pressure, " hPa", 1);
  writeMeasure(out, ", rain ", weather.rainLastHour, " mm in 1h", 1);
  writeMeasure(out, ", rain ", weather.rainLastDay, " mm in 24h", 1);
  writeMeasure(out, ", rain ", weather.rainSinceMidnight, " mm today", 1);
  writeMeasure(out, ", snow ", weather.snowLastDay, " mm");
  writeMeasure(out, ", light ", weather.luminosity, " W/m2");
}

function writeTelemetry(out: ByteWriter, telemetry: AprsTelemetry): void {
  const { sequence, values, bits, channels } = telemetry;
  if (sequence !== undefined) writeValue(out, " #", sequence);
  if (!channels) { for (const value of values) writeValue(out, " ", value); }
  for (const { name, value, unit } of channels ?? []) {
    if (value === false) continue;
    writeField(out, ", ", name);
    if (value !== true) writeValue(out, " ", value);
    writeField(out, " ", unit);
  }
  writeField(out, ", bits ", bits);
}

function writeValue(out: ByteWriter, label: string, value: number | null): void {
  out.text(label);
  out.text(value === null ? "-" : JSON.stringify(value));
}

function writeText(out: ByteWriter, label: string, text: ParsedPacket["text"]): void {
  if (typeof text !== "object") return writeField(out, label, text);
  out.text(label);
  for (let part: Excerpt | undefined = text; part; part = part.next) {
    writePrintable(out, part.bytes.subarray(part.from, part.to));
  }
}

function writeTimestamp(out: ByteWriter, timestamp: AprsTimestamp): void {
  const { day, hour, minute, second, local } = timestamp;
  out.labelled(hour < 10 ? ", at 0" : ", at ", hour);
  out.labelled(minute < 10 ? ":0" : ":", minute);
  if (second !== undefined) out.labelled(second < 10 ? ":0" : ":", second);
  out.text(local ? " local" : "Z");
  writeMeasure(out, " on day ", day, "");
}

import {
  decimalAt,
  hasTextAt,
  isBlankAt,
  kmFromMiles,
  kmhFromKnots,
  rounded,
  trimmed,
} from "./fields.ts";
import { EXTENSION_LENGTH, isVectorAt } from "./extension.ts";
import type { AprsWeather, ParsedPacket } from "./packet.ts";
import { BAD_TIMESTAMP, dateAt } from "./timestamp.ts";

export const WEATHER_SYMBOL = 0x5f;

type Convert = (sent: number) => number;
type Field = readonly [key: keyof AprsWeather, width: number, convert: Convert];

const same: Convert = (sent) => sent;
const tenths: Convert = (sent) => sent / 10;
const celsius: Convert = (fahrenheit) => rounded((fahrenheit - 32) / 1.8, 10);
const rain: Convert = (hundredthsOfInch) => rounded(hundredthsOfInch * 0.254, 10);

const WIND_SPEED: Field = ["windSpeed", 3, kmFromMiles];
const FIELDS: ReadonlyMap<string, Field> = new Map(Object.entries<Field>({
  c: ["windDirection", 3, same],
  g: ["windGust", 3, kmFromMiles],
  t: ["temperature", 3, celsius],
  r: ["rainLastHour", 3, rain],
  p: ["rainLastDay", 3, rain],
  P: ["rainSinceMidnight", 3, rain],
  h: ["humidity", 2, (percent) => percent || 100],
  b: ["pressure", 5, tenths],
  L: ["luminosity", 3, same],
  l: ["luminosity", 3, (sent) => sent + 1000],
  s: ["snowLastDay", 3, (inches) => rounded(inches * 25.4, 10)],
}));

/** Reads the wind and the lettered fields at `start`, and gives their end. */
export function readWeather(packet: ParsedPacket, bytes: Uint8Array, start: number): number {
  const weather = packet.weather ?? {};
  let at = start;
  if (isVectorAt(bytes, at)) {
    const direction = decimalAt(bytes, at, 3);
    const knots = decimalAt(bytes, at + 4, 3);
    if (direction >= 0) weather.windDirection = direction;
    if (knots >= 0) weather.windSpeed = kmhFromKnots(knots);
    at += EXTENSION_LENGTH;
  }
  for (let previous = ""; at < bytes.length;) {
    const letter = String.fromCharCode(bytes[at]);
    const field = letter === "s" && previous === "c" ? WIND_SPEED : FIELDS.get(letter);
    if (!field) break;
    // Some stations give the humidity a third digit.
    const width = letter === "h" && decimalAt(bytes, at + 1, 3) >= 0 ? 3 : field[1];
    const negative = letter === "t" && hasTextAt(bytes, at + 1, "-");
    const sent = negative ? decimalAt(bytes, at + 2, 2) : decimalAt(bytes, at + 1, width);
    if (sent >= 0) weather[field[0]] = field[2](negative ? -sent : sent);
    else if (!isBlankAt(bytes, at + 1, width)) break;
    at += 1 + width;
    previous = letter;
  }
  if (at > start) packet.weather = weather;
  return at;
}

/** Reads a report that has no position: `_`, the date, and the fields. */
export function readWeatherReport(packet: ParsedPacket, bytes: Uint8Array): void {
  packet.timestamp = dateAt(bytes, 1);
  if (!packet.timestamp) packet.warning = BAD_TIMESTAMP;
  const end = readWeather(packet, bytes, 9);
  if (packet.weather) packet.comment = trimmed(bytes, end);
  else packet.warning = "the weather is not valid";
}

type Words = readonly (readonly [index: number, key: keyof AprsWeather, convert: Convert])[];

const ULTIMETER_COMMON: Words = [
  [1, "windDirection", (sent) => Math.round((sent & 0xff) * 360 / 256)],
  [2, "temperature", (sent) => celsius((sent << 16 >> 16) / 10)],
  [4, "pressure", tenths],
];
const ULTIMETER_PACKET: Words = [
  ...ULTIMETER_COMMON,
  [0, "windGust", tenths],
  [8, "humidity", tenths],
  [11, "rainSinceMidnight", rain],
  [12, "windSpeed", tenths],
];
const ULTIMETER_LOG: Words = [
  ...ULTIMETER_COMMON,
  [0, "windSpeed", tenths],
  [6, "humidity", tenths],
  [10, "rainSinceMidnight", rain],
];

/** Reads an Ultimeter's `$ULTW` or `!!`: words of four hex digits, or dashes for no sensor. */
export function readUltimeter(packet: ParsedPacket, text: string): void {
  const words = /^(?:\$ULTW|!!)((?:[\dA-F]{4}|-{4}){10,})/i.exec(text)?.[1];
  if (!words) {
    packet.warning = "the weather is not valid";
    return;
  }
  packet.weather = {};
  for (const [index, key, convert] of text[0] === "$" ? ULTIMETER_PACKET : ULTIMETER_LOG) {
    const sent = parseInt(words.slice(4 * index, 4 * index + 4), 16);
    if (sent >= 0) packet.weather[key] = convert(sent);
  }
}

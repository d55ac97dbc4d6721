import { concat, toBytes } from "../../base/bytes.ts";
import { Address } from "../../ax25/frame/address.ts";
import { readText, viewOf } from "./message.ts";

/** An engine answers `H` with this many messages, of which the last may be empty. */
export const HEARD_RECORDS = 20;

/** A station that an engine has heard. The wire names no time zone: times are taken as UTC. */
export interface AgwHeard {
  /** Its address. */
  readonly call: Address;
  /** When it was first heard, in milliseconds since 1970. Absent if that cannot be read. */
  readonly first?: number;
  /** The same for the last time. */
  readonly last?: number;
}

/** The size of a Windows SYSTEMTIME. */
const TIME_LENGTH = 16;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const TEXT_TIME = /(\d{1,2}) ?([a-z]{3}) ?(\d{4}) +(\d\d):(\d\d):(\d\d)/gi;

/** The data of one `H`. Without a station, it is the empty record that pads the list. */
export function encodeHeard(heard?: AgwHeard): Uint8Array {
  const { call = "", first, last } = heard ?? {};
  const text = `${`${call}`.padStart(9)} ${formatTime(first)}  ${formatTime(last)}\0`;
  return concat([toBytes(text), systemTime(first), systemTime(last)]);
}

/** Gives nothing for an empty record. */
export function decodeHeard(data: Uint8Array): AgwHeard | undefined {
  const text = readText(data);
  const [name] = text.trim().split(/\s/);
  if (!/^[a-z\d]+(-\d+)?$/i.test(name)) return undefined;
  // The text comes first, because AGWPE misplaces the binary times and old ldsped omits them.
  const textTimes = [...text.matchAll(TEXT_TIME)].map(parseTextTime);
  const binary = data.subarray(data.indexOf(0) + 1 || data.length);
  const [first, last] = [0, 1].map((index) =>
    textTimes[index] ??
      (binary.length === 2 * TIME_LENGTH ? readSystemTime(binary, index * TIME_LENGTH) : undefined)
  );
  return { call: Address.lenient(name), first, last };
}

/** As in `Mon,01Jan2024 12:34:56`. */
function formatTime(time: number | undefined): string {
  if (time === undefined) return "00:00:00".padStart(22);
  const [weekday, day, month, year, clock] = new Date(time).toUTCString().split(" ");
  return `${weekday}${day}${month}${year} ${clock}`;
}

function parseTextTime([, day, name, year, hour, minute, second]: string[]): number | undefined {
  const month = MONTHS.indexOf(name.toLowerCase());
  return month < 0 ? undefined : Date.UTC(+year, month, +day, +hour, +minute, +second);
}

function systemTime(time: number | undefined): Uint8Array {
  const bytes = new Uint8Array(TIME_LENGTH);
  if (time === undefined) return bytes;
  const date = new Date(time);
  [
    ...[date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDay(), date.getUTCDate()],
    ...[date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCMilliseconds()],
  ].forEach((field, index) => viewOf(bytes).setUint16(2 * index, field, true));
  return bytes;
}

function readSystemTime(bytes: Uint8Array, at: number): number | undefined {
  const [year, month, _weekday, day, ...clock] = Array.from(
    { length: TIME_LENGTH / 2 },
    (_, index) => viewOf(bytes).getUint16(at + 2 * index, true),
  );
  return month >= 1 && month <= 12 ? Date.UTC(year, month - 1, day, ...clock) : undefined;
}

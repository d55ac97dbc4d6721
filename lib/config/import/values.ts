// Readers of XRouter's values. Each throws an error that serves as the reason.
import { formatDuration } from "../../base/duration.ts";
import { UsageError } from "../../base/errors.ts";
import { parseInteger, wordsOf } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";

type Reader<T> = (text: string) => T;

export function between(least: number, most: number): Reader<number> {
  return (text) => parseInteger(text, least, most);
}

export const number: Reader<number> = between(0, 1_000_000_000);
export const portNumber: Reader<number> = between(1, 0xffff);

/** For a count of units that each last so many milliseconds. */
export function time(unit: number): Reader<string> {
  return (text) => formatDuration(number(text) * unit);
}

export const milliseconds: Reader<string> = time(1);
export const seconds: Reader<string> = time(1000);
export const minutes: Reader<string> = time(60_000);

export function isOn(text: string): boolean {
  return parseInteger(text, 0, 1) === 1;
}

/** For a bit mask: the names of the bits that are set, from the lowest. */
export function bits(...names: string[]): Reader<string[]> {
  return (text) => names.filter((_, bit) => number(text) & 1 << bit);
}

export function call(text: string): string {
  return `${Address.parse(text)}`;
}

export function calls(text: string): string[] {
  return wordsOf(text).map(call);
}

/** Rejects characters that could add settings to the URL that the host goes into. */
export function host(text: string): string {
  if (/^(?!\d+$)[\w.-]{1,253}$/.test(text)) return text;
  throw new UsageError(`"${text}" is not a host's name or address`);
}

export function device(text: string): string {
  if (text === "0") throw new UsageError("COM=0 parks the interface");
  if (/^(COM)?\d{1,3}$/i.test(text)) return `COM${text.replace(/^COM/i, "")}`;
  if (/^\/[!->@-~]+$/.test(text)) return text;
  throw new UsageError(`"${text}" is not a serial device such as /dev/ttyUSB0`);
}

import { APRS_KINDS, type AprsKind, isAprs, isNear } from "../../protocols/aprs/matchers.ts";
import { parseLength } from "../../protocols/aprs/parse_place.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import { wildcard } from "../../base/wildcard.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { FRAME_TYPES } from "../../ax25/frame/control.ts";
import {
  any,
  hasPid,
  hasType,
  isReceived,
  isSent,
  isSFrame,
  isUFrame,
  type Matcher,
} from "../../ax25/frame/matchers.ts";
import { PID_NAMES } from "./protocols.ts";

/** Makes the matcher for a field's value, or throws a `UsageError` that says why there is none. */
export type Field = (value: string) => Matcher;

const src: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => matches(frame.src);
};

const dest: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => matches(frame.dest);
};

const via: Field = (value) => {
  const matches = addressTest(value);
  return (frame) => frame.via.some((hop) => matches(hop.address));
};

const type: Field = (value) => {
  if (/^[SU]$/i.test(value)) return value.toUpperCase() === "S" ? isSFrame : isUFrame;
  const types = FRAME_TYPES.filter(wildcard(value));
  if (types.length > 0) return hasType(...types);
  throw new UsageError(
    `"${printable(value)}" is not a frame type; ${suggest(value, [...FRAME_TYPES, "S"])}`,
  );
};

const pid: Field = (value) => {
  const simple = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");
  const named = [...PID_NAMES].find(([, name]) => simple(name) === simple(value));
  const digits = /^\d+$|^0x[\da-f]+$/i.test(value) ? value : `0x${value}`;
  const number = named?.[0] ?? Number(digits);
  if (number <= 0xff) return hasPid(number);
  throw new UsageError(`"${printable(value)}" is not a PID such as 0xF0, 240, text, netrom or ip`);
};

const port: Field = (value) => {
  const matches = wildcard(value);
  return (_frame, { name }) => matches(name);
};

const direction: Field = (value) => {
  if (/^[rt]x$/i.test(value)) return value.toLowerCase() === "rx" ? isReceived : isSent;
  throw new UsageError(`the direction is rx or tx, not "${printable(value)}"`);
};

const text: Field = (value) => {
  const matches = wildcard(`*${value}*`);
  return (frame) => matches(frame.text);
};

const aprs: Field = (value) => {
  const kinds = APRS_KINDS.filter(wildcard(value));
  // isAprs refuses a kind that it does not know.
  return kinds.length > 0 ? isAprs(...kinds) : isAprs(value as AprsKind);
};

const near: Field = (value) => {
  const [, place, distance] = /^(.+)[,/]([^,/]*[a-z])$/i.exec(value) ?? [];
  if (distance) return isNear(place, parseLength(distance) / 1000);
  throw new UsageError("near takes a place and a distance, as in 51.5/-0.12/30km or IO91wm/20mi");
};

/** The fields of the filter language. */
export const FIELDS: ReadonlyMap<string, Field> = new Map(Object.entries({
  src,
  dest,
  via,
  call: (value: string): Matcher => any(src(value), dest(value), via(value)),
  type,
  pid,
  port,
  dir: direction,
  direction,
  text,
  aprs,
  near,
}));

/** Names from APRS-IS are allowed. SSID 0 matches with or without its `-0`, and so `-*` has it. */
function addressTest(pattern: string): (address: Address) => boolean {
  if (!/^[\w*?-]+$/.test(pattern)) {
    throw new UsageError(`"${printable(pattern)}" is not a callsign`);
  }
  const matches = wildcard(pattern);
  const spellsSsid = pattern.includes("-");
  return (address) =>
    matches(address.toString()) || spellsSsid && address.ssid === 0 && matches(`${address}-0`);
}

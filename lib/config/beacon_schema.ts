import * as v from "valibot";
import { APRS_DESTINATION, type AprsOptions, encodeAprs } from "../protocols/aprs/encode.ts";
import { parseLength, parsePoint } from "../protocols/aprs/parse_place.ts";
import { parseSymbol } from "../protocols/aprs/symbols.ts";
import { UsageError } from "../base/errors.ts";
import { converted, duration, flag, integer, list, parsed, section, text } from "../base/schema.ts";
import type { Hop } from "../ax25/frame/path.ts";
import { parseInterval } from "../features/beacons/beacon.ts";
import { about, address, digipeaters, either, path, unlessOff } from "./fields.ts";

/** What the ID beacon and the scheduled ones have in common. Times are in milliseconds. */
export interface IdEntry {
  readonly every: number;
  readonly text?: string;
  readonly to: string;
  readonly via?: readonly Hop[];
}

/** A scheduled beacon. */
export interface BeaconEntry extends IdEntry {
  readonly port?: string;
  readonly file?: string;
  readonly call?: string;
  readonly pid?: number;
  readonly delay: number;
  /** What an APRS beacon is made from. Its `text` is then that packet, without the time. */
  readonly aprs?: AprsOptions;
}

const interval = parsed(parseInterval);
const via = v.optional(about("Digipeaters, as in [WIDE1-1, WIDE2-1]", digipeaters));

const place = parsed(parsePoint);
const pair = v.pipe(
  list(text, 2),
  v.transform((degrees): string | number => degrees.join()),
  place,
);
const position = either([place, pair], (input) => Array.isArray(input) ? pair : place);

const APRS = {
  position: v.optional(about("An APRS position, as in [51.5, -0.12] or IO91wm", position)),
  symbol: v.optional(about("Its symbol, as in digipeater or /#", parsed(parseSymbol))),
  altitude: v.optional(about("Its altitude, as in 120m or 400ft", parsed(parseLength))),
  comment: v.optional(about("Text after the position", text)),
  compressed: v.optional(about("Use the shorter and finer form of position", flag)),
  ambiguity: v.optional(about("How many digits of the position to withhold", integer(0, 4))),
  messaging: v.optional(about("Say that the station takes APRS messages", flag)),
  object: v.optional(about("The name of something else that is at the position", text)),
  killed: v.optional(about("Withdraw the object", flag)),
  status: v.optional(about("An APRS status", text)),
} as const;

export function beaconSchema(folder: string): v.GenericSchema<unknown, BeaconEntry> {
  const settings = section({
    port: v.optional(about("The port's name; by default, every port that can send", text)),
    every: about("The time between beacons, from 30s up", interval),
    text: v.optional(about("What to send, with <0xNN> for any byte", text)),
    file: v.optional(about("A file of text, read afresh for each beacon", path(folder))),
    ...APRS,
    to: v.optional(about("The destination; ID by default, or APZAX for APRS", address)),
    via,
    call: v.optional(about("The address to send from; the station's by default", address)),
    pid: v.optional(about("The protocol identifier; 0xF0 by default", integer(0, 255))),
    delay: v.optional(about("The wait before the first one", duration("0", "1d")), "5s"),
  });
  return v.pipe(settings, converted((beacon) => withContent(beacon)));
}

function withContent(beacon: Omit<BeaconEntry, "to"> & AprsOptions & { to?: string }): BeaconEntry {
  const given = Object.entries(beacon).filter(([key]) => Object.hasOwn(APRS, key));
  if (given.length === 0) return { ...beacon, to: beacon.to ?? "ID" };
  if (beacon.text !== undefined || beacon.file !== undefined || beacon.pid !== undefined) {
    throw new UsageError("an APRS beacon takes no text, file or pid: use comment or status");
  }
  const aprs: AprsOptions = Object.fromEntries(given);
  return { ...beacon, to: beacon.to ?? APRS_DESTINATION, text: encodeAprs(aprs), aprs };
}

export const idSchema: v.GenericSchema<unknown, IdEntry | false> = unlessOff({
  every: v.optional(about("How long after a transmission the ID follows", interval), "10m"),
  text: v.optional(about("By default, the station's call and alias", text)),
  to: v.optional(about("The destination", address), "ID"),
  via,
});

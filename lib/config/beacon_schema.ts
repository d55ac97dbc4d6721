import * as v from "valibot";
import { duration, integer, parsed, section } from "../core/schema.ts";
import type { Hop } from "../frame/path.ts";
import { parseInterval } from "../services/beacon.ts";
import { about, address, digipeaters, path, text, unlessOff } from "./fields.ts";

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
}

const interval = parsed(parseInterval);
const ROUTE = {
  to: v.optional(about("The destination", address), "ID"),
  via: v.optional(about("Digipeaters, as in [WIDE1-1, WIDE2-1]", digipeaters)),
} as const;

export function beaconSchema(folder: string): v.GenericSchema<unknown, BeaconEntry> {
  return section({
    port: v.optional(about("The port's name; by default, every port that can send", text)),
    every: about("The time between beacons, from 30s up", interval),
    text: v.optional(about("What to send, with <0xNN> for any byte", text)),
    file: v.optional(about("A file of text, read afresh for each beacon", path(folder))),
    ...ROUTE,
    call: v.optional(about("The address to send from; the station's by default", address)),
    pid: v.optional(about("The protocol identifier; 0xF0 by default", integer(0, 255))),
    delay: v.optional(about("The wait before the first one", duration("0", "1d")), "5s"),
  });
}

export const idSchema: v.GenericSchema<unknown, IdEntry | false> = unlessOff({
  every: v.optional(about("How long after a transmission the ID follows", interval), "10m"),
  text: v.optional(about("By default, the station's call and alias", text)),
  ...ROUTE,
});

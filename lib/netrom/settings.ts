import * as v from "valibot";
import { formatDuration, parseDuration } from "../core/duration.ts";
import { UsageError } from "../core/errors.ts";
import { printable } from "../core/printable.ts";
import { duration, integer, listOf, parsed, section, text } from "../core/schema.ts";
import { Address, type AddressLike } from "../frame/address.ts";

/** What a port says about NET/ROM. Times are in milliseconds. */
export interface NetRomRules {
  /** The quality of the links to neighbours here. With 0 there is no NET/ROM on the port. */
  readonly quality: number;
  /** The least quality of a route that is learnt here, and of one that is advertised here. */
  readonly minquality: number;
  readonly mintxquality: number;
  /** The time between broadcasts. With 0, none is sent or heeded. */
  readonly nodesinterval: number;
  /** Whether INP3 is offered to neighbours, or never used. By default it is used if they offer. */
  readonly inp3?: boolean;
  /** The limits on a route that is learnt by INP3. */
  readonly maxtriptime: number;
  readonly maxhops: number;
}

/** A neighbour whose quality is fixed. With a quality of 0 it is shut out. */
export interface NeighbourOptions {
  readonly port: string;
  readonly call: AddressLike;
  /** Defaults to the port's. */
  readonly quality?: number;
  readonly via?: readonly string[];
}

/** A route to the node `call`. */
export interface NodeRouteOptions {
  readonly call: AddressLike;
  readonly alias?: string;
  readonly port: string;
  /** Defaults to the node itself. */
  readonly neighbour?: AddressLike;
  /** Defaults to the neighbour's. */
  readonly quality?: number;
}

/** A station's NET/ROM settings, checked and with their defaults. Times are in milliseconds. */
export interface NetRomSettings {
  /** The name in other nodes' tables, where it is not the station's alias. */
  readonly alias?: string;
  /** How many nodes a packet may reach. */
  readonly ttl: number;
  /** How many broadcast intervals a route lasts, and how many must be left to advertise it. */
  readonly obsinit: number;
  readonly obsmin: number;
  readonly maxnodes: number;
  readonly maxcircuits: number;
  /** How many packets of a circuit may be unconfirmed. */
  readonly window: number;
  /** The wait for an answer, and how many times in all a packet is sent. */
  readonly timeout: number;
  readonly retries: number;
  /** How long an acknowledgement waits for data to travel with. */
  readonly ackdelay: number;
  /** How long a circuit may carry no data. With 0 there is no limit. */
  readonly idle: number;
  /** These are locked. */
  readonly neighbours: readonly NeighbourOptions[];
  readonly routes: readonly NodeRouteOptions[];
}

type DurationKey = "timeout" | "ackdelay" | "idle";

/** A station's NET/ROM settings as they are written, with durations such as `"2m"`. */
export type NetRomOptions =
  & Partial<Omit<NetRomSettings, DurationKey>>
  & Partial<Record<DurationKey, string>>;

export const MAX_NEIGHBOURS = 1000;
export const MAX_LOCKED_ROUTES = 10_000;

export function parseInterval(text: string): number {
  const length = parseDuration(text);
  if (length === 0 || length >= 60_000 && length <= 86_400_000) return length;
  throw new UsageError(`${formatDuration(length)} is neither 0 nor from 1m to 1d`);
}

function parseAlias(text: string): string {
  if (/^[!-9;-~]{1,6}$/.test(text)) return text.toUpperCase();
  throw new UsageError(`"${printable(text)}" is not an alias of 1 to 6 characters, such as HILL`);
}

const spelling = parsed((call) => `${Address.parse(call)}`);
const quality = v.optional(integer(0, 255));
const alias = v.optional(parsed(parseAlias));

export const neighbourSchema: v.GenericSchema<unknown, NeighbourOptions> = section({
  port: text,
  call: spelling,
  quality,
  via: v.optional(listOf(spelling, 8)),
});

export const routeSchema: v.GenericSchema<unknown, NodeRouteOptions> = section({
  call: spelling,
  alias,
  port: text,
  neighbour: v.optional(spelling),
  quality,
});

function list<T>(item: v.GenericSchema<unknown, T>, most: number): v.GenericSchema<unknown, T[]> {
  const capped = v.maxLength<T[], number, string>(most, `has more than ${most} entries`);
  return v.nullish(v.pipe(v.array(item, "must be a list"), capped), []);
}

export const netRomSchema: v.GenericSchema<unknown, NetRomSettings> = v.pipe(
  section({
    alias,
    ttl: v.optional(integer(1, 127), 25),
    obsinit: v.optional(integer(1, 255), 6),
    obsmin: v.optional(integer(0, 255), 4),
    maxnodes: v.optional(integer(1, 100_000), 1000),
    maxcircuits: v.optional(integer(0, 10_000), 256),
    window: v.optional(integer(1, 127), 10),
    timeout: v.optional(duration("1s", "1h"), "2m"),
    retries: v.optional(integer(1, 255), 3),
    ackdelay: v.optional(duration("0", "1m"), "3s"),
    idle: v.optional(duration("0", "7d"), "0"),
    neighbours: list(neighbourSchema, MAX_NEIGHBOURS),
    routes: list(routeSchema, MAX_LOCKED_ROUTES),
  }),
  v.check(
    ({ obsinit, obsmin }) => obsmin <= obsinit,
    "obsmin is above obsinit, so that no route would be advertised; lower obsmin",
  ),
);

/** Options with each `Address` in them as its spelling, which is what the schemas take. */
export function spelt(options: object): unknown {
  return JSON.parse(JSON.stringify(options));
}

import * as v from "valibot";
import { formatDuration, parseDuration } from "../../base/duration.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import {
  duration,
  integer,
  list,
  listOf,
  parsed,
  section,
  text,
  validate,
} from "../../base/schema.ts";
import { Address, type AddressLike } from "../../ax25/frame/address.ts";

/** What a port says about NET/ROM. Times are in milliseconds. */
export interface NetRomRules {
  /** The quality of the links to neighbours here. With 0 there is no NET/ROM on the port. */
  readonly quality: number;
  /** The least quality of a route that is learnt here, and of one that is advertised here. */
  readonly minquality: number;
  readonly mintxquality: number;
  /** The time between broadcasts. With 0, none is sent, and those heard are ignored. */
  readonly nodesinterval: number;
  /** Whether INP3 is offered to neighbours, or never used. By default it is used if they offer. */
  readonly inp3?: boolean;
  /** The limits on a route that is learnt by INP3. */
  readonly maxtriptime: number;
  readonly maxhops: number;
}

/** A neighbour whose quality is fixed. */
export interface NetRomNeighbourOptions {
  /** The name of the port that it is on. */
  readonly port: string;
  /** Its callsign. */
  readonly call: AddressLike;
  /** Defaults to the port's. With 0 it is ignored. */
  readonly quality?: number;
  /** The digipeaters that lead to it. */
  readonly via?: readonly string[];
}

/** A route to a node. */
export interface NetRomRouteOptions {
  /** The node's callsign. */
  readonly call: AddressLike;
  /** The node's alias. */
  readonly alias?: string;
  /** The name of the port that the neighbour is on. */
  readonly port: string;
  /** The neighbour that leads to the node. Defaults to the node itself. */
  readonly neighbour?: AddressLike;
  /** Defaults to the neighbour's. */
  readonly quality?: number;
}

/** A station's NET/ROM settings, which are those under `netrom` in a station file. */
export interface NetRomOptions {
  /** The name in other nodes' tables, where it is not the station's alias. */
  readonly alias?: string;
  /** How many nodes a packet may reach. */
  readonly ttl?: number;
  /** How many broadcast intervals a route lasts. */
  readonly obsinit?: number;
  /** How many of them must be left for it to be advertised. */
  readonly obsmin?: number;
  /** The size of the table. In a full one, better nodes replace worse. */
  readonly maxnodes?: number;
  /** The most circuits that start or end here. */
  readonly maxcircuits?: number;
  /** How many packets of a circuit may be unconfirmed. */
  readonly window?: number;
  /** The wait for an answer on a circuit, as in `"2m"`. */
  readonly timeout?: string;
  /** How many times in all a packet is sent. */
  readonly retries?: number;
  /** How long an acknowledgement waits for data to travel with. */
  readonly ackdelay?: string;
  /** How long a circuit may carry no data. With `"0"` there is no limit. */
  readonly idle?: string;
  /** Neighbours that are locked. */
  readonly neighbours?: readonly NetRomNeighbourOptions[];
  /** Routes that are locked. */
  readonly routes?: readonly NetRomRouteOptions[];
}

type DurationKey = "timeout" | "ackdelay" | "idle";

/** The same, checked and with their defaults. Times are in milliseconds. */
export type NetRomSettings =
  & Pick<NetRomOptions, "alias">
  & Required<Omit<NetRomOptions, "alias" | DurationKey>>
  & Readonly<Record<DurationKey, number>>;

export const MAX_NEIGHBOURS = 1000;
const MAX_LOCKED_ROUTES = 10_000;

export function parseInterval(text: string): number {
  const length = parseDuration(text);
  if (length === 0 || length >= 60_000 && length <= 86_400_000) return length;
  throw new UsageError(`${formatDuration(length)} is neither 0 nor from 1m to 1d`);
}

function parseAlias(text: string): string {
  if (/^[!-9;-~]{1,6}$/.test(text)) return text.toUpperCase();
  throw new UsageError(`"${printable(text)}" is not an alias of 1 to 6 characters, such as HILL`);
}

const callsign = parsed((call) => `${Address.parse(call)}`);
const quality = v.optional(integer(0, 255));
const alias = v.optional(parsed(parseAlias));

export const neighbourSchema: v.GenericSchema<unknown, NetRomNeighbourOptions> = section({
  port: text,
  call: callsign,
  quality,
  via: v.optional(listOf(callsign, 8)),
});

export const routeSchema: v.GenericSchema<unknown, NetRomRouteOptions> = section({
  call: callsign,
  alias,
  port: text,
  neighbour: v.optional(callsign),
  quality,
});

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
    neighbours: v.nullish(list(neighbourSchema, MAX_NEIGHBOURS), []),
    routes: v.nullish(list(routeSchema, MAX_LOCKED_ROUTES), []),
  }),
  v.check(
    ({ obsinit, obsmin }) => obsmin <= obsinit,
    "obsmin is above obsinit, so that no route would be advertised; lower obsmin",
  ),
);

/** Options with each `Address` turned into a string, as the schemas expect. */
export function withAddressStrings(options: object): unknown {
  return JSON.parse(JSON.stringify(options));
}

/** Checks the `netrom` option of a station, and fills in the defaults. */
export function checkNetRom(netrom: NetRomOptions | false = {}): NetRomSettings | false {
  return netrom !== false &&
    validate(section({ netrom: netRomSchema }), { netrom: withAddressStrings(netrom) })
      .netrom;
}

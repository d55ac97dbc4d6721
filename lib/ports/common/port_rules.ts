import * as v from "valibot";
import { choice, duration, flag, integer, listOf, parsed, text } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { parsePath } from "../../ax25/frame/path.ts";
import { type NetRomRules, parseInterval } from "../../protocols/netrom/settings.ts";

/** Who may do what on a port, and how the station appears there. */
export interface PortRules extends NetRomRules {
  /** What the port is, for lists of ports. */
  readonly description?: string;
  /** Whether the port may send at all. */
  readonly transmit: boolean;
  /** The name of a port that sends in this one's place. */
  readonly txport?: string;
  /** The most that the port may transmit, in percent of `txspan`. 100 is no limit. */
  readonly txlimit: number;
  /** The time over which `txlimit` is measured. */
  readonly txspan: number;
  /** Whether the port leads to other stations, and so may be used for calling out. */
  readonly gateway: boolean;
  /** Whether callers on the port are trusted to run the station. */
  readonly sysop: boolean;
  /** Whether other programs use the callsign here, so that their frames are left to them. */
  readonly shared: boolean;
  /** Whether calls are taken. */
  readonly incoming: boolean;
  /** Who may call out: `users` includes `apps`, which includes `sysop`. */
  readonly outgoing: "users" | "apps" | "sysop" | "none";
  /** Patterns of the callsigns whose frames are ignored. */
  readonly exclude: readonly string[];
  /** Patterns of the only callsigns that may connect. */
  readonly permit?: readonly string[];
  /** The most links that the port takes calls for. */
  readonly users: number;
  /** The most links that it takes from one callsign. */
  readonly peruser: number;
  /** The names of the only apps that can be reached. */
  readonly apps?: readonly string[];
  /** The address that the station sends from here. */
  readonly call?: string;
  /** More addresses that it answers to here. */
  readonly aliases: readonly string[];
  /** What callers of the station itself get first. */
  readonly greeting?: string;
  /** A file that holds the greeting, and is read for each call. */
  readonly greetingfile?: string;
  /** Whether the greeting is sent on a call to a callsign, to an alias, or to either. */
  readonly greet: "call" | "alias" | "both";
  /** The ID beacon's text. */
  readonly idtext?: string;
  /** The ID beacon's destination. */
  readonly idto?: string;
  /** The ID beacon's path. */
  readonly idvia?: readonly string[];
  /** What the heard list records. */
  readonly heard: readonly ("direct" | "repeated" | "digipeaters")[];
  /** How many stations of this port the heard list holds. */
  readonly heardsize?: number;
}

const MAX_USERS = 100_000;
const MAX_HEARD = 100_000;
const MAX_PATTERNS = 1024;
const MAX_APPS = 256;
const MAX_ALIASES = 16;

const address = parsed((call) => `${Address.parse(call)}`);
const patterns = listOf(parsed(parseCallPattern), MAX_PATTERNS);
const hop = parsed((call) => `${parsePath([call])[0].address}`);

export const PORT_RULES = {
  description: v.optional(text),
  transmit: v.optional(flag, true),
  txport: v.optional(text),
  txlimit: v.optional(integer(1, 100), 75),
  txspan: v.optional(duration("1m", "7d"), "1d"),
  gateway: v.optional(flag, true),
  sysop: v.optional(flag, false),
  shared: v.optional(flag, false),
  incoming: v.optional(flag, true),
  outgoing: v.optional(choice(["users", "apps", "sysop", "none"]), "users"),
  exclude: v.optional(patterns, []),
  permit: v.optional(patterns),
  users: v.optional(integer(0, MAX_USERS), 1024),
  peruser: v.optional(integer(1, MAX_USERS), 16),
  apps: v.optional(listOf(text, MAX_APPS)),
  call: v.optional(address),
  aliases: v.optional(listOf(address, MAX_ALIASES), []),
  greeting: v.optional(text),
  greetingfile: v.optional(text),
  greet: v.optional(choice(["call", "alias", "both"]), "both"),
  idtext: v.optional(v.pipe(text, v.regex(/^\s*\S[^]{0,255}$/, "must have 1 to 256 characters"))),
  idto: v.optional(address),
  idvia: v.optional(listOf(hop, 8)),
  heard: v.optional(listOf(choice(["direct", "repeated", "digipeaters"]), 3), [
    "direct",
    "repeated",
  ]),
  heardsize: v.optional(integer(0, MAX_HEARD)),
  quality: v.optional(integer(0, 255), 0),
  minquality: v.optional(integer(0, 255), 10),
  mintxquality: v.optional(integer(0, 255), 0),
  nodesinterval: v.optional(parsed(parseInterval), "30m"),
  inp3: v.optional(flag),
  maxtriptime: v.optional(duration("0", "10m"), "10m"),
  maxhops: v.optional(integer(0, 30), 30),
} as const;

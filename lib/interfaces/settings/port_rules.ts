import * as v from "valibot";
import { choice, flag, integer, listOf, parsed, text } from "../../core/schema.ts";
import { Address } from "../../frame/address.ts";
import { parseCallPattern } from "../../frame/call_pattern.ts";
import { parsePath } from "../../frame/path.ts";
import type { NetRomRules } from "../../netrom/settings.ts";
import { NETROM_RULES } from "./netrom_rules.ts";

/** Who may do what on a port, and how the station appears there. */
export interface PortRules extends NetRomRules {
  /** What the port is, for lists of ports. */
  readonly description?: string;
  /** Whether the port may send at all. */
  readonly transmit: boolean;
  /** The name of a port that sends in this one's place. */
  readonly txport?: string;
  /** Whether the port leads to other stations, and so may be used for calling out. */
  readonly gateway: boolean;
  /** Whether callers on the port are trusted to run the station. */
  readonly sysop: boolean;
  /** Whether calls are taken. */
  readonly incoming: boolean;
  /** Who may call out. Each choice includes those after it. */
  readonly outgoing: "users" | "apps" | "sysop" | "none";
  /** Patterns of the callsigns whose frames are ignored, and of the only ones that may connect. */
  readonly exclude: readonly string[];
  readonly permit?: readonly string[];
  /** The most links that the port takes calls for, in all and from one callsign. */
  readonly users: number;
  readonly peruser: number;
  /** The names of the only apps that can be reached. */
  readonly apps?: readonly string[];
  /** The address that the station sends from here, and more that it answers to. */
  readonly call?: string;
  readonly aliases: readonly string[];
  /** What callers of the station itself get first, as text or as a file that is read each time. */
  readonly greeting?: string;
  readonly greetingfile?: string;
  /** Whether that is on connecting to a callsign, to an alias, or to either. */
  readonly greet: "call" | "alias" | "both";
  /** The ID beacon's text, destination and path. */
  readonly idtext?: string;
  readonly idto?: string;
  readonly idvia?: readonly string[];
  /** What the heard list records, and how many stations of this port it holds. */
  readonly heard: readonly ("direct" | "repeated" | "digipeaters")[];
  readonly heardsize?: number;
}

const [MAX_USERS, MAX_HEARD, MAX_PATTERNS, MAX_APPS, MAX_ALIASES] = [
  100_000,
  100_000,
  1024,
  256,
  16,
];

const address = parsed((call) => `${Address.parse(call)}`);
const patterns = listOf(parsed(parseCallPattern), MAX_PATTERNS);
const hop = parsed((call) => `${parsePath([call])[0].address}`);

export const PORT_RULES = {
  description: v.optional(text),
  transmit: v.optional(flag, true),
  txport: v.optional(text),
  gateway: v.optional(flag, true),
  sysop: v.optional(flag, false),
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
  ...NETROM_RULES,
} as const;

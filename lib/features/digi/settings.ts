import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import {
  about,
  choice,
  duration,
  flag,
  integer,
  list,
  listOf,
  parsed,
  section,
  SettingError,
  text,
} from "../../base/schema.ts";
import { address, either, filter, isMap, portNames } from "../common/fields.ts";

/** Repeats on one port what is heard on another. */
export interface DigiRoute {
  /** The name of the port that hears. */
  readonly from: string;
  /** The name of the port that repeats. */
  readonly to: string;
  /** Which frames take the route, in the language of `--filter`. */
  readonly filter?: string;
}

/**
 * A digipeater's settings, checked and with their defaults. Times are in milliseconds.
 *
 * @internal Public as part of `DigiOptions`.
 */
export interface DigiSettings {
  /** The ports that repeat what they hear. Defaults to all that may send. */
  readonly ports?: readonly string[];
  /** What is repeated on another port as well. */
  readonly routes: readonly DigiRoute[];
  /** Only frames that pass this are repeated, on any port. */
  readonly filter?: string;
  /** Addresses to answer to beside the calls and aliases of the station and its ports. */
  readonly aliases: readonly string[];
  /** Whether to answer to WIDE1-1. */
  readonly "fill-in": boolean;
  /** Whether to answer to every WIDEn-N. */
  readonly wide: boolean;
  /** The prefixes of WIDEn-N for which our call is put in the path. */
  readonly traced: readonly string[];
  /** The prefixes that are only counted down. */
  readonly untraced: readonly string[];
  /** The most hops that a WIDEn-N path may add up to. */
  readonly maxhops: number;
  /** Whether a path that asks for more gets one last hop, or none. */
  readonly excess: "trap" | "drop";
  /** Whether to answer to a call or alias that stands later in the path of a UI frame. */
  readonly preempt: boolean;
  /** How long a UI frame is held, in case another digipeater repeats it. */
  readonly viscous: number;
  /** Whether to answer to RELAY, WIDE, TRACE and TRACEn-N. */
  readonly legacy: boolean;
  /** The most UI frames that one transmitter repeats in a minute. */
  readonly rate: number;
  /** The same for all other frames. */
  readonly linkrate: number;
}

export const DIGI_DEFAULTS: DigiSettings = {
  routes: [],
  aliases: [],
  "fill-in": false,
  wide: false,
  traced: ["WIDE"],
  untraced: [],
  maxhops: 3,
  excess: "trap",
  preempt: false,
  viscous: 0,
  legacy: false,
  rate: 60,
  linkrate: 1200,
};

const MAX_ROUTES = 256;
const MAX_NAMES = 32;
const MAX_RATE = 60_000;

const prefixes = listOf(
  parsed((prefix) => {
    if (/^[A-Z][A-Z\d]{0,4}$/i.test(prefix) && !/^WIDE\d$/i.test(prefix)) {
      return prefix.toUpperCase();
    }
    throw new UsageError(`"${printable(prefix)}" is not a prefix such as WIDE, without its n-N`);
  }),
  MAX_NAMES,
);

const fullRoute = section({
  from: about("The port that hears", text),
  to: about("The port that repeats", text),
  filter: v.optional(about("Which frames take this route", filter)),
});

const shortRoute = v.pipe(
  parsed((route): unknown => {
    const [, from, to, filter] = /^([\w.-]+):([\w.-]+)(?::(.*))?$/s.exec(route.trim()) ?? [];
    if (from !== undefined) return { from, to, filter };
    throw new UsageError(`"${printable(route)}" is not FROM:TO or FROM:TO:FILTER, as in vhf:uhf`);
  }),
  fullRoute,
);

const route = either<DigiRoute>(
  [text, fullRoute],
  (input) => isMap(input) ? fullRoute : shortRoute,
);

/** The schema of each of a digipeater's settings. Those that are left out get their defaults later. */
export const DIGI_KEYS = {
  ports: v.optional(
    about("The ports that repeat what they hear; by default, all that can send", portNames),
  ),
  routes: v.optional(about("What is repeated on another port", list(route, MAX_ROUTES))),
  filter: v.optional(about("Which frames may be repeated at all", filter)),
  aliases: v.optional(about("More addresses to repeat for", listOf(address, MAX_NAMES))),
  "fill-in": v.optional(about("Whether to repeat for WIDE1-1", flag)),
  wide: v.optional(about("Whether to repeat for every WIDEn-N", flag)),
  traced: v.optional(
    about("The prefixes for which our call is put in the path; WIDE by default", prefixes),
  ),
  untraced: v.optional(about("The prefixes that are only counted down", prefixes)),
  maxhops: v.optional(
    about("The most hops that a WIDEn-N path may add up to; 3 by default", integer(1, 56)),
  ),
  excess: v.optional(
    about("Whether a longer path gets one last hop, or none", choice(["trap", "drop"])),
  ),
  preempt: v.optional(about("Whether to repeat for our call or alias later in the path", flag)),
  viscous: v.optional(about("How long to wait for another digipeater", duration("0", "20s"))),
  legacy: v.optional(about("Whether to repeat for RELAY, WIDE, TRACE and TRACEn-N", flag)),
  rate: v.optional(
    about("The most UI frames a minute on one port; 60 by default", integer(1, MAX_RATE)),
  ),
  linkrate: v.optional(
    about("The most other frames a minute; 1200 by default", integer(0, MAX_RATE)),
  ),
  quiet: v.optional(about("Whether to leave decisions out of the log", flag)),
} as const;

/** A digipeater's settings as they were written, so that flags can overrule them one by one. */
export type DigiEntry = Partial<DigiSettings> & { readonly quiet?: boolean };

/** Adds the defaults, and throws a `SettingError` for settings that do not go together. */
export function digiSettings({ quiet: _, ...entry }: DigiEntry): DigiSettings {
  const given = Object.entries(entry).filter(([, value]) => value !== undefined);
  const settings: DigiSettings = { ...DIGI_DEFAULTS, ...Object.fromEntries(given) };
  const idle = (["traced", "untraced", "maxhops", "excess"] as const).find((key) => entry[key]);
  if (idle && !settings.wide && !settings["fill-in"]) {
    throw new SettingError([idle], "has no effect unless wide or fill-in is on");
  }
  const both = entry.traced?.find((prefix) => settings.untraced.includes(prefix));
  if (both) throw new SettingError(["untraced"], `${both} is traced too; choose one`);
  return settings;
}

import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import {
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
} from "../base/schema.ts";
import { DIGI_DEFAULTS, type DigiRoute, type DigiSettings } from "../features/digi/settings.ts";
import { about, address, either, filter, isMap, portNames } from "./fields.ts";

const [MAX_ROUTES, MAX_NAMES, MAX_RATE] = [256, 32, 60_000];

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

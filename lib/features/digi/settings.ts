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
import { address, either, filter, isMap, portNames, type Schema } from "../common/fields.ts";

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

/** One setting. In either help text, `{}` stands for the default. */
interface Declaration<T> {
  readonly schema: Schema<T>;
  readonly default: T;
  /** For editors. */
  readonly help: string;
  /** Its flag in `ax digi`. A flag that is repeated to make a list is named for one entry. */
  readonly flag: { readonly name?: string; readonly value?: string; readonly help: string };
}

/** The declaration of each setting, from which its schema, default and flag are derived. */
export const DIGI_SETTINGS: {
  readonly [Key in keyof Required<DigiSettings>]: Declaration<DigiSettings[Key]>;
} = {
  ports: {
    schema: portNames,
    default: undefined,
    help: "The ports that repeat what they hear; by default, all that can send",
    flag: { value: "<names>", help: "the ports that repeat what they hear (default: all)" },
  },
  routes: {
    schema: list(route, MAX_ROUTES),
    default: [],
    help: "What is repeated on another port",
    flag: {
      name: "route",
      value: "<from:to[:filter]>",
      help: "also repeat on one port what another hears; repeat it for more",
    },
  },
  filter: {
    schema: filter,
    default: undefined,
    help: "Which frames may be repeated at all",
    flag: {
      value: "<expression>",
      help: "repeat only these frames, in the language of ax monitor",
    },
  },
  aliases: {
    schema: listOf(address, MAX_NAMES),
    default: [],
    help: "More addresses to repeat for",
    flag: { name: "alias", value: "<names>", help: "more addresses to repeat for" },
  },
  "fill-in": {
    schema: flag,
    default: false,
    help: "Whether to repeat for WIDE1-1",
    flag: { help: "repeat for WIDE1-1" },
  },
  wide: {
    schema: flag,
    default: false,
    help: "Whether to repeat for every WIDEn-N",
    flag: { help: "repeat for every WIDEn-N" },
  },
  traced: {
    schema: prefixes,
    default: ["WIDE"],
    help: "The prefixes for which our call is put in the path; {} by default",
    flag: { value: "<prefixes>", help: "the n-N names that get your call put in (default: {})" },
  },
  untraced: {
    schema: prefixes,
    default: [],
    help: "The prefixes that are only counted down",
    flag: { value: "<prefixes>", help: "the n-N names that are only counted down" },
  },
  maxhops: {
    schema: integer(1, 56),
    default: 3,
    help: "The most hops that a WIDEn-N path may add up to; {} by default",
    flag: {
      value: "<count>",
      help: "the most hops that a WIDEn-N path may add up to (default: {})",
    },
  },
  excess: {
    schema: choice(["trap", "drop"]),
    default: "trap",
    help: "Whether a longer path gets one last hop, or none",
    flag: { value: "<trap|drop>", help: "give a longer path one last hop, or none (default: {})" },
  },
  preempt: {
    schema: flag,
    default: false,
    help: "Whether to repeat for our call or alias later in the path",
    flag: { help: "repeat for your call or alias even where it stands later in the path" },
  },
  viscous: {
    schema: duration("0", "20s"),
    default: 0,
    help: "How long to wait for another digipeater",
    flag: {
      value: "<time>",
      help: "wait, as in 5s, and repeat only what no other digipeater does",
    },
  },
  legacy: {
    schema: flag,
    default: false,
    help: "Whether to repeat for RELAY, WIDE, TRACE and TRACEn-N",
    flag: { help: "repeat for the deprecated RELAY, WIDE, TRACE and TRACEn-N" },
  },
  rate: {
    schema: integer(1, MAX_RATE),
    default: 60,
    help: "The most UI frames a minute on one port; {} by default",
    flag: { value: "<frames>", help: "the most UI frames a minute on one port (default: {})" },
  },
  linkrate: {
    schema: integer(0, MAX_RATE),
    default: 1200,
    help: "The most other frames a minute; {} by default",
    flag: { value: "<frames>", help: "the most other frames a minute (default: {})" },
  },
};

function mapDeclarations(change: (declaration: Declaration<unknown>) => unknown): unknown {
  return Object.fromEntries(
    Object.entries(DIGI_SETTINGS).map(([key, each]) => [key, change(each)]),
  );
}

export const DIGI_DEFAULTS = mapDeclarations((each) => each.default) as DigiSettings;

/** The schema of each key of `digi`. It leaves the defaults to {@link digiSettings}. */
export const DIGI_KEYS = {
  ...mapDeclarations((each) =>
    v.optional(about(each.help.replace("{}", `${each.default}`), each.schema))
  ) as {
    [Key in keyof DigiSettings]-?: v.OptionalSchema<Schema<DigiSettings[Key]>, undefined>;
  },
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

import { sendingPorts } from "../../../lib/features/common/checks.ts";
import {
  DIGI_KEYS,
  DIGI_SETTINGS,
  type DigiSettings,
} from "../../../lib/features/digi/settings.ts";
import { checkDigi, stationDigi } from "../../../lib/features/digi/descriptor.ts";
import { outlineOf, parseSettings, type StationSettings } from "../../../lib/config/settings.ts";
import { UsageError } from "../../../lib/base/errors.ts";
import { section, SettingError, validate } from "../../../lib/base/schema.ts";
import { parsePortUrl } from "../../../lib/net/port_url.ts";
import { portKinds } from "../../../lib/features/port_kinds.ts";
import { camelCase } from "../../command_line/command.ts";
import { serveSettings } from "../../common/serve_settings.ts";

/** The flags of `ax digi`. Each of the digipeater's own is there under its name in camel case. */
export interface DigiFlags {
  readonly call?: string;
  readonly config?: string;
  readonly plugin?: string[];
  readonly id: boolean;
  readonly dryRun?: boolean;
  readonly quiet?: boolean;
  readonly format: "text" | "json";
  readonly [key: string]: unknown;
}

/** What `ax digi` runs. */
export interface DigiPlan {
  /** A station with nothing but its ports and its ID beacon. */
  readonly station: StationSettings;
  readonly digi: DigiSettings;
  /** The path of each capture, by the name of its port. */
  readonly captures: ReadonlyMap<string, string>;
  readonly quiet: boolean;
}

/** The station file's settings, each overruled by its flag. */
export async function planDigi(portArgs: string[], flags: DigiFlags): Promise<DigiPlan> {
  const file = await serveSettings(portArgs, {
    call: flags.call,
    config: flags.config,
    plugin: flags.plugin,
  });
  const { call, alias, ports } = file;
  if (call === undefined) {
    throw new UsageError("a digipeater needs a callsign: give --call, or set AX_CALL");
  }
  const captures = new Map(
    Object.entries(ports).flatMap(([name, { url }]) =>
      portKinds.of(url).isReplay ? [[name, parsePortUrl(url).target]] : []
    ),
  );
  if (captures.size > 0 && !flags.dryRun) {
    throw new UsageError(
      "nothing can be repeated on a capture; --dry-run shows what would have been",
    );
  }

  const id = flags.id && !flags.dryRun && file.id;
  const station = {
    ...parseSettings({}, Deno.cwd()),
    call,
    alias,
    ports,
    id,
    heard: false as const,
    netrom: false as const,
  };
  const inFile = file.digi || {};
  // If none of the file's ports or routes is open, the ports on the command line all repeat.
  const chosen = inFile.ports?.length || inFile.routes?.length ? inFile.ports : undefined;
  const outline = outlineOf(station);
  const senders = [...sendingPorts(outline), ...captures.keys()];
  try {
    const entry = { ...inFile, ports: chosen, ...validate(section(DIGI_KEYS), keyed(flags)) };
    checkDigi(entry, outline, senders);
    const quiet = (flags.dryRun ? flags.quiet : entry.quiet) ?? false;
    return { station, digi: stationDigi(entry, outline, senders), captures, quiet };
  } catch (cause) {
    if (!(cause instanceof SettingError)) throw cause;
    const key = cause.path.find((key) => key !== "digi")?.toString();
    throw new UsageError(`${key ? `--${flagOf(key)}` : "digi"}: ${cause.problem}`, { cause });
  }
}

/** The name of a setting's flag. */
function flagOf(key: string): string {
  return Object.entries(DIGI_SETTINGS).find(([each]) => each === key)?.[1].flag.name ?? key;
}

/** The flags that were given, under the keys that they have in a station file. */
function keyed(flags: DigiFlags): object {
  const pairs = Object.keys(DIGI_KEYS).map((key) => [key, flags[camelCase(flagOf(key))]]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

import type { AppEntry } from "../../lib/features/apps/descriptor.ts";
import { defaultStationFile } from "../../lib/config/locations.ts";
import type { PortEntry } from "../../lib/config/ports.ts";
import {
  forTrial,
  onOpenPorts,
  parseSettings,
  type StationSettings,
} from "../../lib/config/settings.ts";
import { UsageError } from "../../lib/base/errors.ts";
import { SettingError } from "../../lib/base/schema.ts";
import { listenFlags } from "./listen_options.ts";
import { type ChosenPort, isPortName, nameForUrl, StationChoices } from "./station_options.ts";

export interface ServeFlags {
  call?: string;
  alias?: string;
  config?: string;
  plugin?: string[];
  app?: string[];
  data?: string;
  log?: string;
  stdio?: true;
  wait?: true;
}

/** The settings of `ax serve`: the station file's, each overruled by its flag. */
export async function serveSettings(
  portArgs: string[],
  flags: ServeFlags,
): Promise<StationSettings> {
  const choices = new StationChoices(flags);
  // With only URLs given, the file's beacons and apps must not go out on them.
  const usesFile = flags.config !== undefined || portArgs.length === 0 || portArgs.some(isPortName);
  const base = usesFile && await choices.file() || fromFlags({});
  const chosen = await choices.ports(portArgs);
  const ports = portArgs.length > 0 || flags.stdio
    ? named([...chosen, ...await choices.senders(chosen)], base)
    : base.ports;
  if (Object.keys(ports).length === 0 && !flags.stdio) {
    throw new UsageError(
      `no port: give one such as /dev/ttyUSB0 or sim:, or list ports in ${
        flags.config ?? (Deno.env.get("AX_CONFIG") || defaultStationFile())
      }`,
    );
  }
  const call = await choices.call(Object.values(ports));
  const own = fromFlags({ call, alias: flags.alias, data: flags.data, log: flags.log });
  const apps = flags.app?.map((name) => appNamed(name, base)) ?? base.apps;
  const { listen } = fromFlags({ ports, logins: base.logins, listen: listenFlags(flags) });
  const file = flags.stdio ? forTrial(base) : base;
  return onOpenPorts({
    ...file,
    call: own.call,
    alias: own.alias ?? file.alias,
    data: own.data ?? file.data,
    log: own.log ?? file.log,
    apps,
    listen: { ...file.listen, ...listen },
  }, ports);
}

/** Flags pass through the schema of the station file, under the keys that they have there. */
function fromFlags(written: object): StationSettings {
  try {
    return parseSettings(written, Deno.cwd());
  } catch (cause) {
    if (!(cause instanceof SettingError)) throw cause;
    const key = cause.path[cause.path[0] === "listen" ? 1 : 0];
    const flag = key === "ports" || key === "apps" ? "" : `--${key}: `;
    const setting = cause.path[0] === "listen" ? cause.path[3] ?? "address" : "address";
    throw new UsageError(flag + (setting === "address" ? "" : `${setting}: `) + cause.problem, {
      cause,
    });
  }
}

/** Gives each URL a name that no other port has. */
function named(chosen: readonly ChosenPort[], file: StationSettings): StationSettings["ports"] {
  const ports: Record<string, PortEntry> = {};
  for (const { name, entry, fromFile } of chosen) {
    const first = fromFile ? name : nameForUrl(entry.url);
    let free = first;
    for (let n = 2; !fromFile && (free in ports || free in file.ports); n++) free = `${first}-${n}`;
    ports[free] = entry;
  }
  return fromFlags({ ports }).ports;
}

function appNamed(name: string, file: StationSettings): AppEntry {
  const listed = file.apps.find((app) => app.name === name);
  if (listed) return listed;
  const [app] = fromFlags({ apps: [name] }).apps;
  return file.apps.find(({ use }) => use === app.use) ?? app;
}

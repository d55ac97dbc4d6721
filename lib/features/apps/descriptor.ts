import * as v from "valibot";
import { existsSync } from "node:fs";
import { parse } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import {
  about,
  type Checked,
  integer,
  list,
  section,
  SettingError,
  text,
  unknownNameError,
} from "../../base/schema.ts";
import { suggest } from "../../base/spelling.ts";
import { Address } from "../../ax25/frame/address.ts";
import { resolvePath } from "../../platform/paths.ts";
import { wantedAddresses } from "../../station/app_address.ts";
import type { App } from "../../station/station.ts";
import { checkPorts } from "../common/checks.ts";
import type { Feature, StationOutline } from "../common/descriptor.ts";
import { address, either, isMap, portNames } from "../common/fields.ts";
import { isScript, loadApp, SHIPPED_APPS } from "./catalogue.ts";

const MAX_APPS = 256;

/** An app of the station's. */
export interface AppEntry extends Checked<typeof COMMON_SETTINGS> {
  /** The name of an app that ships, or the full path of a script. */
  readonly use: string;
  readonly name: string;
  /** As they were written. */
  readonly settings: unknown;
  /** What paths in the settings are relative to. */
  readonly folder: string;
  /** The file and line that it was written on, for errors. */
  readonly origin?: string;
}

const COMMON_SETTINGS = {
  name: v.optional(about("What logs and --app call it", text)),
  ports: v.optional(about("The ports that it answers on; all by default", portNames)),
  call: v.optional(about("The callsign or alias to answer to; the station's by default", address)),
  ssid: v.optional(about("The next one that is free, by default", integer(0, 15))),
  alias: v.optional(about("A second address, and its name in a NET/ROM network", address)),
  quality: v.optional(about("Above 0, NET/ROM advertises it with this", integer(0, 255))),
  service: v.optional(about("The NetRomX service number that leads to it", integer(0, 65_535))),
} as const;

type WrittenApp = Checked<typeof COMMON_SETTINGS> & { use: string };

const SCRIPT = section({
  use: about("The path of a script", v.pipe(v.string("must be text"), v.regex(/[./\\]/))),
  ...COMMON_SETTINGS,
  settings: v.optional(about("Whatever the script takes", v.unknown())),
});

const SHIPPED = new Map(
  Object.entries(SHIPPED_APPS).map(([name, { help, settings }]) => [
    name,
    section({ use: about(help, v.literal(name)), ...COMMON_SETTINGS, ...settings }),
  ]),
);

function appSchema(folder: string): v.GenericSchema<unknown, AppEntry> {
  return either([v.string(), ...SHIPPED.values(), SCRIPT], (input) => {
    const written = isMap(input) ? input : { use: input };
    return v.pipe(
      v.unknown(),
      v.transform((): unknown => written),
      formOf(written.use, folder),
      v.transform((checked) => entryOf(checked, written, folder)),
    );
  });
}

function formOf(use: unknown, folder: string): v.GenericSchema<unknown, WrittenApp> {
  if (typeof use !== "string" || isScript(use)) return SCRIPT;
  const hint = existsSync(resolvePath(folder, `${use}.ts`))
    ? `did you mean "./${use}.ts"?`
    : suggest(use, [...SHIPPED.keys()]);
  const unknown = v.object({ use: v.never(`no app is named "${printable(use)}"; ${hint}`) });
  return SHIPPED.get(use) ?? unknown;
}

function entryOf(checked: WrittenApp, written: Record<string, unknown>, folder: string): AppEntry {
  const { use, name = parse(use).name, ports, call, ssid, alias, quality, service } = checked;
  const place = { name, ports, call, ssid, alias, quality, service, folder };
  if (isScript(use)) {
    return { ...place, use: resolvePath(folder, use), settings: written.settings ?? {} };
  }
  const own = Object.entries(written).filter(([key]) => key in SHIPPED_APPS[use].settings);
  return { ...place, use, settings: Object.fromEntries(own) };
}

export interface LoadedApp {
  readonly entry: AppEntry;
  readonly app: App;
  /** What it is to answer to, by the name of the port. */
  readonly addresses: ReadonlyMap<string, Address>;
  /** The identities of the ports on which an earlier app has its preferred address. */
  readonly displacedOn: readonly string[];
}

/** What answers calls: the apps that ship, and scripts. */
export const appsDescriptor: Feature<"apps", readonly AppEntry[], LoadedApp> = {
  name: "apps",
  stage: "apps",
  settings: (folder) =>
    v.nullish(about("What answers calls", list(appSchema(folder), MAX_APPS)), []),
  check(apps, station) {
    const names = apps.map(({ name }) => name);
    for (const [port, { settings }] of Object.entries(station.ports)) {
      const unknown = settings.apps?.find((app) => !names.includes(app));
      if (unknown === undefined) continue;
      throw new SettingError(
        ["ports", port, "apps"],
        unknownNameError("app", unknown, names).message,
      );
    }
    apps.forEach(({ ports }, index) => checkPorts(station, ["apps", index, "ports"], ports));
  },
  needsCall: () => true,
  withOrigins: (apps, originOf) => apps.map((app, index) => ({ ...app, origin: originOf(index) })),
  onOpenPorts: (apps, isOpen) => apps.map((app) => ({ ...app, ports: app.ports?.filter(isOpen) })),
  instances: loadApps,
  label: ({ entry }) => `app ${entry.name}`,
  needs: ({ entry }) => SHIPPED_APPS[entry.use]?.needs ?? [],
  offers: ({ entry }) => [entry.use, entry.name],
  load: () => ({ entry, app }, { station }) =>
    withAppInErrors(entry, () => station.addApp(app, entry).close),
  keeps(running, next) {
    const [before, after] = [running, next].map(({ entry }) => ({ ...entry, origin: undefined }));
    const edited = isScript(next.entry.use) && running.app !== next.app;
    const moved = [...next.addresses].some(([port, address]) =>
      running.addresses.get(port)?.equals(address) === false
    );
    // On a port that opens now, an app that goes on would choose before those that start after it.
    const choosesEarly = next.displacedOn.some((port) => !running.displacedOn.includes(port));
    return isDeepStrictEqual(before, after) && !edited && !moved && !choosesEarly;
  },
};

/** Assigns the addresses on a station with no radios, so that a clash shows before any start. */
async function loadApps(apps: readonly AppEntry[], station: StationOutline): Promise<LoadedApp[]> {
  await using model = await station.openModel();
  const loaded: LoadedApp[] = [];
  for (const entry of apps) {
    await withAppInErrors(entry, async () => {
      const app = await loadApp(entry.use, entry.folder);
      const startsDuringConfigCheck = !isScript(entry.use) &&
        SHIPPED_APPS[entry.use].startsDuringConfigCheck;
      const addresses = new Map(
        model.addApp(startsDuringConfigCheck ? app : () => {}, entry).addresses,
      );
      const [best] = model.call ? wantedAddresses(model.call, entry) : [];
      const displacedOn = Object.entries(station.ports)
        .filter(([name]) => addresses.get(name)?.equals(best) === false)
        .map(([, port]) => port.identity);
      loaded.push({ entry, app, addresses, displacedOn });
    });
  }
  if (station.alias !== undefined) model.listen(() => {}, { call: station.alias });
  return loaded;
}

/** Puts the place and the name of an app in front of what `work` throws. */
async function withAppInErrors<T>(
  { origin, name }: AppEntry,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const message = messageOf(cause);
    const subject = message.includes(name) ? [] : [`app ${name}`];
    const Failure = cause instanceof UsageError ? UsageError : AxError;
    throw new Failure([...origin ? [origin] : [], ...subject, message].join(": "), { cause });
  }
}

import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { about, list, section, validate } from "../base/schema.ts";
import type { Interface } from "../ports/interface.ts";
import { at } from "../features/common/checks.ts";
import type { Feature, PortOutline, StationOutline } from "../features/common/descriptor.ts";
import { address, path } from "../features/common/fields.ts";
import { Station } from "../features/station.ts";
import { FEATURES } from "../features/table.ts";
import type { PortSettingsOptions } from "../ports/settings.ts";
import { SERVER_FEATURES } from "../servers/descriptor.ts";
import { outlineOfPort, portsDescriptor } from "./ports.ts";

declare const CHECKED: unique symbol;

/**
 * A station file as `readStationFile` gives it, for a `RunningStation`. The settings that it shows
 * are as `Station.open` takes them.
 */
export interface StationFile {
  /** @internal Keeps out any object that did not come from a file's check. */
  readonly [CHECKED]: true;
  /** The station's callsign. */
  readonly call?: string;
  /** Its NET/ROM alias. */
  readonly alias?: string;
  /** A full path. Defaults to the user's data folder. */
  readonly data?: string;
  /** Its ports, by name. */
  readonly ports: Readonly<Record<string, PortSettingsOptions & { readonly url: string }>>;
}

const MAX_PLUGINS = 64;
const BUILT_IN = [...FEATURES, ...SERVER_FEATURES] as const;

/** All that a station file says, checked and with its defaults. Paths are full ones. */
export type StationSettings =
  & StationFile
  & {
    readonly [F in typeof BUILT_IN[number] as F["name"]]: v.InferOutput<ReturnType<F["settings"]>>;
  };

/** In the order of the schema's keys, which has the ports after the keys that take one value. */
const features = [BUILT_IN[0], portsDescriptor, ...BUILT_IN.slice(1)] as Feature[];

/** The one schema of a station, for its file and for flags. Paths are relative to `folder`. */
export function stationSchema(folder: string): ReturnType<typeof section<v.ObjectEntries>> {
  return section({
    call: v.optional(about("The station's callsign, as in N0CALL-1", address)),
    alias: v.optional(about("A second name for the app at the station's own address", address)),
    data: v.optional(about("The folder for mail and the heard list", path(folder))),
    plugins: pluginsSchema(folder),
    ...Object.fromEntries(features.map((feature) => [feature.name, feature.settings(folder)])),
  });
}

/** The scripts to run before the rest of a station file is checked. */
export function pluginsSchema(folder: string): v.GenericSchema<unknown, string[]> {
  return v.nullish(
    about("Scripts that add kinds of port, or features", list(path(folder), MAX_PLUGINS)),
    [],
  );
}

/** Adds a key to the station file. */
export function addFeature(feature: Feature): void {
  if (feature.name in stationSchema(".").entries) {
    throw new UsageError(`the station file has a key named "${feature.name}" already`);
  }
  features.push(feature);
}

/** Each feature with its settings, and whether those turn it on. */
export function featuresOf(
  station: StationFile,
): { feature: Feature; settings: unknown; isOn: boolean }[] {
  return features.map((feature) => {
    const settings: unknown = Reflect.get(station, feature.name);
    const isOn = Array.isArray(settings)
      ? settings.length > 0
      : settings !== undefined && settings !== false;
    return { feature, settings, isOn };
  });
}

/** Checks what a station file or flags say, and throws a `SettingError` for the first fault. */
export function parseSettings(written: unknown, folder: string): StationSettings {
  const station = validate<unknown>(stationSchema(folder), written) as StationSettings;
  const outline = outlineOf(station);
  for (const { feature, settings, isOn } of featuresOf(station)) {
    if (isOn) feature.check?.(settings, outline);
  }
  return station;
}

/** A station's settings as its features see them. */
export function outlineOf(station: StationFile): StationOutline {
  const { call, alias } = station;
  const ports: Record<string, PortOutline> = {};
  for (const [name, entry] of Object.entries(station.ports)) {
    at(["ports", name], () => ports[name] = outlineOfPort(name, entry));
  }
  const silent = (): Interface => ({ receive: (): AsyncIterable<never> => new ReadableStream() });
  return {
    call,
    alias,
    ports,
    settingsOf: ({ name }) => Reflect.get(station, name),
    openModel: () =>
      Station.open({
        call,
        ports: Object.fromEntries(Object.keys(ports).map((name) => [name, silent()])),
      }),
  };
}

/** Replaces the settings of each feature that is on by what `change` makes of them. */
export function mapSettings(
  station: StationSettings,
  change: (feature: Feature, settings: unknown) => unknown,
): StationSettings {
  const changed = featuresOf(station).filter(({ isOn }) => isOn)
    .map(({ feature, settings }) => [feature.name, change(feature, settings)]);
  return { ...station, ...Object.fromEntries(changed) };
}

/** What is left of a station's settings when only some of its ports are opened. */
export function onOpenPorts(
  station: StationSettings,
  ports: StationFile["ports"],
): StationSettings {
  const isOpen = (port: string): boolean => Object.hasOwn(ports, port);
  return mapSettings(
    { ...station, ports },
    (feature, settings) => feature.onOpenPorts ? feature.onOpenPorts(settings, isOpen) : settings,
  );
}

/** The settings for trying an app, without what would clash with a station that runs already. */
export function forTrial(station: StationSettings): StationSettings {
  return mapSettings(
    station,
    (feature, settings) => feature.forTrial ? feature.forTrial() : settings,
  );
}

// The station file's `ports`.
import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { trackImport } from "../base/lazy_import.ts";
import { about, parsed, section, SettingError } from "../base/schema.ts";
import { resolvePath } from "../platform/paths.ts";
import { interfaceName, parsePortUrl } from "../net/port_url.ts";
import { PORT_SETTINGS, type PortSettingsOptions } from "../ports/settings.ts";
import { interfaceSettings, settingsOfAllKinds } from "../ports/table.ts";
import { at, checkPorts } from "../features/common/checks.ts";
import type { Feature, PortOutline, StationOutline } from "../features/common/descriptor.ts";
import { either, isMap, mapOf, MAX_PORTS, path } from "../features/common/fields.ts";
import { portKinds } from "../features/port_kinds.ts";
import { planPort, Station } from "../features/station.ts";

/** A port as it was written, which is how a station takes it. */
export type PortEntry = PortSettingsOptions & { readonly url: string };

interface NamedPort {
  readonly name: string;
  readonly entry: PortEntry;
}

const UNSET_SETTINGS = Object.fromEntries(
  Object.keys(PORT_SETTINGS).map((key) => [key, undefined]),
);

/** The address of each port that the station file has open, by name. */
class OpenPorts {
  readonly addresses = new Map<string, string>();
}

/** The ports. Each kind of port has a descriptor of its own in lib/ports/. */
export const portsDescriptor: Feature<"ports", Record<string, PortEntry>, NamedPort> = {
  name: "ports",
  stage: "ports",
  settings: (folder) => v.nullish(about("The ports, by name", portsSchema(folder)), {}),
  check: checkPortEntries,
  instances: (ports): Promise<NamedPort[]> =>
    Promise.all(
      Object.entries(ports).map(async ([name, entry]) => {
        // Making an interface checks its address, and opens nothing.
        const url = parsePortUrl(entry.url);
        const { kind, settings } = planPort(name, entry);
        await (await trackImport(kind.load())).createInterface(url, settings);
        return { name, entry };
      }),
    ),

  label: ({ name }): string => `port ${name}`,

  load: () => async ({ name, entry }, { station, signal }) => {
    await station.addPort(name, entry, { signal });
    const { addresses } = station.services.get(OpenPorts);
    addresses.set(name, parsePortUrl(entry.url).address);
    return (): Promise<void> => {
      addresses.delete(name);
      // Closing the station ends the links of all its ports side by side.
      return signal.aborted ? station.close() : station.removePort(name);
    };
  },

  async probe({ name, entry }, { station, signal }): Promise<void> {
    // A device that we hold cannot be opened twice.
    const held = [...station.services.get(OpenPorts).addresses.values()];
    if (held.includes(parsePortUrl(entry.url).address)) return;
    await (await Station.open({ ports: { [name]: entry }, clock: station.clock, signal })).close();
  },

  keeps: (running, next): boolean => identityOf(running) === identityOf(next),

  async adjust({ name, entry }, { station }): Promise<void> {
    await station.ports.get(name)?.configure({
      ...UNSET_SETTINGS,
      ...planPort(name, entry).written,
    });
  },
};

/** All that cannot change while a port is open. */
function identityOf({ name, entry }: NamedPort): string {
  const { kind, settings } = planPort(name, entry);
  const fixed = interfaceSettings(kind, settings);
  return JSON.stringify([name, parsePortUrl(entry.url).address, settings.channel, fixed]);
}

function portsSchema(folder: string): v.GenericSchema<unknown, Record<string, PortEntry>> {
  const url = (beside: object = {}): v.GenericSchema<unknown, string> =>
    about(
      "A serial device, or a URL such as tcp://localhost:8001",
      parsed((text) => checkedUrl(text, beside, folder)),
    );
  const known = {
    ...PORT_SETTINGS,
    ...settingsOfAllKinds(),
    greetingfile: v.optional(path(folder)),
  };
  const port = either<PortEntry>(
    [url(), section({ url: url(), ...known })],
    (input) =>
      isMap(input)
        ? v.pipe(
          section({ url: url(input), ...known, ...ownKeys(input.url, folder) }),
          v.transform(({ url }) => withFiles({ ...input, url: `${url}` }, folder)),
        )
        : v.pipe(url(), v.transform((url) => withFiles({ url }, folder))),
  );
  const name = v.pipe(
    v.string(),
    v.regex(/^[\w.-]{1,64}$/, "a port's name has only letters, digits, dots and dashes"),
  );
  const shape = "must be a map from names to ports, as in vhf: /dev/ttyUSB0";
  return mapOf(name, port, MAX_PORTS, shape);
}

/** Lets the keys of a port's own kind through. They are checked later, with the URL's query. */
function ownKeys(url: unknown, folder: string): v.ObjectEntries {
  try {
    const { settings, fileSettings = [] } = portKinds.of(`${url}`);
    return Object.fromEntries(
      Object.keys(settings)
        .map((key) => [key, v.optional(fileSettings.includes(key) ? path(folder) : v.unknown())]),
    );
  } catch {
    // The fault is the URL's, and its own schema reports it.
    return {};
  }
}

/** Makes the files that a port names, by a key or in its URL, relative to `folder`. */
function withFiles(entry: PortEntry, folder: string): PortEntry {
  const written: Record<string, unknown> = { ...parsePortUrl(entry.url).query, ...entry };
  const files = ["greetingfile", ...portKinds.of(entry.url).fileSettings ?? []]
    .flatMap((key) => written[key] ? [[key, resolvePath(folder, `${written[key]}`)]] : []);
  return { ...entry, ...Object.fromEntries(files) };
}

/** Checks a URL and its query, and makes a path in it relative to `folder`. */
function checkedUrl(url: string, beside: object, folder: string): string {
  const parts = parsePortUrl(url);
  const { address, target } = parts;
  try {
    planPort("", url);
  } catch (error) {
    // A setting that the URL lacks may be given beside it.
    const key = error instanceof SettingError ? error.path[0] : "";
    if (key in parts.query || !(key in beside)) throw error;
  }
  if (!portKinds.of(parts).hasPath?.(parts)) return url;
  const query = url.trim().slice(address.length);
  return address.slice(0, -target.length) + resolvePath(folder, target) + query;
}

/** Finds ports that conflict with each other. */
function checkPortEntries(ports: Record<string, PortEntry>, station: StationOutline): void {
  for (const name of Object.keys(ports)) at(["ports", name], () => checkChannel(ports, name));
  for (const name of Object.keys(ports)) {
    at(["ports", name, "txport"], () => checkTxPort(station, name));
  }
}

/** What features may know of a port. */
export function outlineOfPort(name: string, entry: PortEntry): PortOutline {
  const url = parsePortUrl(entry.url);
  const { kind, settings } = planPort(name, entry);
  return {
    settings,
    canSend: settings.transmit && settings.channel !== "all" && !kind.receivesOnly?.(url),
    isCapture: kind.isReplay === true,
    identity: identityOf({ name, entry }),
  };
}

/** A port's channel and interface, which no other port may have. */
export function channelOfPort(entry: PortEntry): string {
  const { channel, local } = planPort("", entry).settings;
  return `channel ${channel} of ${interfaceName(parsePortUrl(entry.url), local)}`;
}

function checkChannel(ports: Record<string, PortEntry>, name: string): void {
  const place = channelOfPort(ports[name]);
  const first = Object.keys(ports).find((other) => channelOfPort(ports[other]) === place);
  if (first !== name) throw new UsageError(`port ${first} has ${place}; give each its own channel`);
}

function checkTxPort(station: StationOutline, name: string): void {
  const { txport } = station.ports[name].settings;
  if (txport === undefined) return;
  checkPorts(station, [], [txport]);
  const { canSend, settings } = station.ports[txport];
  if (!canSend || settings.txport !== undefined) {
    throw new UsageError(`port ${txport} does not send by itself`);
  }
}

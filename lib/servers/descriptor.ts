// The two features through which the servers run: `listen` and `logins`.
import * as v from "valibot";
import type { Clock } from "../base/clock.ts";
import { trackImport } from "../base/lazy_import.ts";
import { UsageError } from "../base/errors.ts";
import { about, SettingError, unknownNameError } from "../base/schema.ts";
import { isLoopback } from "../net/listening/address_ranges.ts";
import { formatPlace } from "../net/listening/place.ts";
import { checkExposure } from "../net/listening/settings.ts";
import { SHIPPED_APPS } from "../features/apps/catalogue.ts";
import { appsDescriptor } from "../features/apps/descriptor.ts";
import { at, checkPorts } from "../features/common/checks.ts";
import type { Feature, StationOutline } from "../features/common/descriptor.ts";
import type { ServerDescriptor } from "./common/descriptor.ts";
import type { ListenerSettings } from "./common/listener.ts";
import { type LoginEntry, Logins } from "./common/logins.ts";
import { type ListenEntries, listenSchema, loginsSchema } from "./schema.ts";
import { SERVERS } from "./table.ts";

export interface NamedListener {
  readonly name: string;
  readonly settings: ListenerSettings;
}

/** A station's logins, which outlive its listeners. */
class StationLogins extends Logins {
  constructor({ clock }: { clock: Clock }) {
    super(clock);
  }
}

/** The addresses at which servers listen. */
export const listenDescriptor: Feature<"listen", ListenEntries, NamedListener> = {
  name: "listen",
  stage: "servers",
  settings: (folder) => v.nullish(about("Where other programs connect", listenSchema(folder)), {}),
  check(listen, station) {
    const taken = new Map<string, string>();
    for (const [name, listeners = []] of Object.entries(listen)) {
      for (const [index, listener] of listeners.entries()) {
        at(["listen", name, index], () => {
          checkListener(SERVERS[name], listener, station);
          const place = formatPlace(listener.address);
          if (taken.has(place)) throw new UsageError(`${taken.get(place)} is on ${place} already`);
          if (listener.address.type !== "tcp" || listener.address.port !== 0) {
            taken.set(place, name);
          }
        });
      }
    }
  },
  forTrial: () => ({}),
  instances(listen, station) {
    const listeners = Object.entries(listen).flatMap(([name, all = []]) =>
      all.map((settings) => ({ name, settings }))
    );
    for (const each of listeners) if (SERVERS[each.name].offersApp) checkApp(each, station);
    return listeners;
  },
  label: ({ name, settings }) => `${name} on ${formatPlace(settings.address)}`,
  needs: ({ name }) => SERVERS[name].needs ?? [],
  offers: ({ name }) => [name],
  async load() {
    const { startListener } = await import("./common/listener.ts");
    return async ({ name, settings }, { station, report }) => {
      const log = (message: string): void => report({ type: "notice", message });
      const owner = { station, logins: station.services.get(StationLogins), log };
      return (await startListener(name, await trackImport(SERVERS[name].load()), settings, owner))
        .close;
    };
  },
};

/** Who may log in. Logins change without a restart, so a new password drops no connection. */
export const loginsDescriptor: Feature<"logins", Readonly<Record<string, LoginEntry>>> = {
  name: "logins",
  // The listeners must not take a client before the logins are known.
  stage: "apps",
  settings: () => v.nullish(about("Who may log in to the listeners", loginsSchema()), {}),
  check(logins) {
    const names = Map.groupBy(Object.keys(logins), (name) => name.toUpperCase());
    for (const [first, second] of names.values()) {
      if (second) throw new SettingError(["logins", second], `it is the same name as ${first}`);
    }
  },
  instances: (logins) => Object.keys(logins).length > 0 ? [logins] : [],
  label: () => "the logins",
  load: () => (entries, { station }) => {
    station.services.get(StationLogins).entries = entries;
    return () => station.services.get(StationLogins).entries = {};
  },
  keeps: () => true,
  adjust(entries, { station }) {
    station.services.get(StationLogins).entries = entries;
  },
};

/** The keys that the servers add to the station file. */
export const SERVER_FEATURES = [listenDescriptor, loginsDescriptor] as const;

function checkListener(
  server: ServerDescriptor,
  listener: ListenerSettings,
  station: StationOutline,
): void {
  const { address, ports = [], login, allow } = listener;
  checkPorts(station, [], ports);
  const twice = ports.find((port, index) => ports.indexOf(port) < index);
  if (twice !== undefined) throw new UsageError(`port ${twice} is named twice`);
  if (address.type === "tcp") checkExposure(address, listener);
  else if (allow) throw new UsageError("allow is for TCP; a device has its file's permissions");
  const isExposed = address.type === "tcp" ? !isLoopback(address.hostname) : address.type !== "pty";
  const own = { ...listener };
  server.check?.(own);
  const needsLogins = (server.loginRules?.(own) ?? [login])
    .some((rule) => rule === "always" || rule === "remote" && isExposed);
  if (!needsLogins || Object.keys(station.settingsOf(loginsDescriptor)).length > 0) return;
  throw new UsageError(
    `${formatPlace(address)} asks for a password, but there are no logins: ` +
      "add one to the station file with ax config password, or set login=never",
  );
}

/** What a server that offers an app has among its settings. */
interface OfferedAppSettings {
  readonly app: string;
  /** The callsign that its clients are given, and whether they count as sysops. */
  readonly call?: string;
  readonly sysop?: boolean;
}

/** Flags and the file may each give one of a listener and its app, so the schema cannot tell. */
function checkApp(listener: NamedListener, station: StationOutline): void {
  const { app, sysop, call: caller } = listener.settings as ListenerSettings & OfferedAppSettings;
  const fail = (problem: string): never => {
    throw new UsageError(`${listenDescriptor.label(listener)}: ${problem}`);
  };
  if (station.call === undefined) {
    fail("an app needs a callsign: give --call, or put call in the station file");
  }
  if (sysop && caller === undefined) fail("a sysop needs a callsign: set call too");
  const names = station.settingsOf(appsDescriptor).map(({ name }) => name);
  if (names.includes(app)) return;
  if (!Object.hasOwn(SHIPPED_APPS, app)) {
    const known = new Set([...names, ...Object.keys(SHIPPED_APPS)]);
    fail(unknownNameError("app", app, [...known]).message);
  }
  if (SHIPPED_APPS[app].needsSettings) fail(`${app} needs settings: list it under apps`);
}

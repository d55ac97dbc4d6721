// The one rule for which of the station's own apps a caller may reach, and by which names.
import type { Address } from "../ax25/frame/address.ts";
import type { RunningApp } from "./app.ts";
import type { Station } from "./station.ts";

/** Where a caller comes from. */
export interface Origin {
  /** One of the station's ports, or another way in, such as `telnet`. */
  readonly port?: string;
  /** The sysop reaches every app. */
  readonly sysop?: boolean;
  /** For a server's client, whether its listener offers a port. */
  readonly offers?: (port: string) => boolean;
}

/** An app that a caller may reach. */
export interface LocalApp {
  readonly app: RunningApp;
  /** Its addresses for that caller. An app that is on no port has none. */
  readonly addresses: readonly Address[];
}

/**
 * The apps that could be called on the caller's port, or on those that its listener offers. A
 * caller on no port gets the apps that are not kept to some ports.
 */
export function localApps({ apps, ports }: Station, origin: Origin): LocalApp[] {
  const { port = "", sysop } = origin;
  const offers = origin.offers ?? (ports.has(port) ? (name: string) => name === port : undefined);
  return apps.flatMap((app): LocalApp[] => {
    const all = [...app.addresses.values()];
    if (sysop) {
      const here = app.addresses.get(port);
      return [{ app, addresses: here ? [here] : all }];
    }
    if (!offers) return all.length === ports.size ? [{ app, addresses: all }] : [];
    const addresses = [...app.addresses]
      .filter(([name]) =>
        offers(name) && (ports.get(name)?.settings.apps?.includes(app.name) ?? true)
      )
      .map(([, address]) => address);
    return addresses.length > 0 ? [{ app, addresses }] : [];
  });
}

/** The app with that name. The sysop's origin finds any. */
export function appNamed(station: Station, name: string, origin: Origin): LocalApp | undefined {
  return localApps(station, origin).find(({ app }) => app.name === name);
}

/**
 * Whether a word is an app's alias or one of its addresses, in either case. If `station` is given,
 * its alias stands for its callsign, as on the air. The node keeps that alias for itself.
 */
export function answersTo({ app, addresses }: LocalApp, word: string, station?: Station): boolean {
  const wanted = word.toUpperCase().replace(/-0$/, "");
  const isWanted = (address: Address | undefined): boolean => address?.toString() === wanted;
  const own = isWanted(station?.alias) ? station?.call : undefined;
  return isWanted(app.alias) || addresses.some((each) => isWanted(each) || own?.equals(each));
}

/** The app that a person means by its name, or by a word that it {@link answersTo}. */
export function findApp(
  apps: readonly LocalApp[],
  word: string,
  station?: Station,
): LocalApp | undefined {
  return apps.find((each) =>
    each.app.name.toUpperCase() === word.toUpperCase() || answersTo(each, word, station)
  );
}

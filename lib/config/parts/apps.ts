import { isDeepStrictEqual } from "node:util";
import { isScript, loadApp, SHIPPED_APPS } from "../../features/apps/catalogue.ts";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Interface } from "../../ports/interface.ts";
import { wantedAddresses } from "../../station/app_address.ts";
import type { App } from "../../station/station.ts";
import { Station } from "../../features/station.ts";
import type { AppEntry } from "../app_schema.ts";
import type { Part, Stop } from "../part.ts";
import type { PortEntry } from "../port_schema.ts";
import type { StationSettings } from "../settings.ts";
import { ports } from "./ports.ts";

interface LoadedApp {
  readonly entry: AppEntry;
  readonly app: App;
  /** What it is to answer to, by the name of the port. */
  readonly addresses: ReadonlyMap<string, Address>;
  /** The ports on which an earlier app has the address that it would like best. */
  readonly displacedOn: readonly { name: string; entry: PortEntry }[];
}

export const apps: Part<LoadedApp> = {
  /** Addresses are dealt out on a station with no radios, so that a clash shows in good time. */
  async pieces(settings): Promise<LoadedApp[]> {
    await using model = await openModel(settings);
    const pieces: LoadedApp[] = [];
    for (const entry of settings.apps) {
      await blaming(entry, async () => {
        const app = await loadApp(entry.use, entry.folder);
        const startsDuringConfigCheck = !isScript(entry.use) &&
          SHIPPED_APPS[entry.use].startsDuringConfigCheck;
        const addresses = new Map(
          model.addApp(startsDuringConfigCheck ? app : () => {}, entry).addresses,
        );
        const [best] = model.call ? wantedAddresses(model.call, entry) : [];
        const displacedOn = Object.entries(settings.ports)
          .filter(([name]) => addresses.get(name)?.equals(best) === false)
          .map(([name, entry]) => ({ name, entry }));
        pieces.push({ entry, app, addresses, displacedOn });
      });
    }
    if (settings.alias !== undefined) model.listen(() => {}, { call: settings.alias });
    return pieces;
  },

  label: ({ entry }): string => `app ${entry.name}`,

  start: ({ entry, app }, { station }): Promise<Stop> =>
    blaming(entry, () => station.addApp(app, entry).close),

  keeps(running, next): boolean {
    const [before, after] = [running, next].map(({ entry }) => ({ ...entry, origin: undefined }));
    const edited = isScript(next.entry.use) && running.app !== next.app;
    const moved = [...next.addresses].some(([port, address]) =>
      running.addresses.get(port)?.equals(address) === false
    );
    // On a port that opens now, an app that goes on would choose before those that start after it.
    const choosesEarly = next.displacedOn.some((port) =>
      !running.displacedOn.some((old) => ports.keeps?.(old, port))
    );
    return isDeepStrictEqual(before, after) && !edited && !moved && !choosesEarly;
  },
};

function openModel({ call, ports }: StationSettings): Promise<Station> {
  const silent = (): Interface => ({ receive: (): AsyncIterable<never> => new ReadableStream() });
  const names = Object.keys(ports);
  return Station.open({ call, ports: Object.fromEntries(names.map((name) => [name, silent()])) });
}

async function blaming<T>({ origin, name }: AppEntry, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const message = messageOf(cause);
    const subject = message.includes(name) ? [] : [`app ${name}`];
    const Failure = cause instanceof UsageError ? UsageError : AxError;
    throw new Failure([...origin ? [origin] : [], ...subject, message].join(": "), { cause });
  }
}

import { parsePortUrl } from "../../net/port_url.ts";
import { PORT_SETTINGS } from "../../ports/settings.ts";
import { interfaceSettings } from "../../ports/table.ts";
import { planPort, Station } from "../../features/station.ts";
import type { Part, Stop } from "../part.ts";
import type { PortEntry } from "../port_schema.ts";

interface NamedPort {
  readonly name: string;
  readonly entry: PortEntry;
}

const DEFAULTS = Object.fromEntries(Object.keys(PORT_SETTINGS).map((key) => [key, undefined]));

/** The address of each port that this part has open, by name. */
class OpenPorts {
  readonly addresses = new Map<string, string>();
}

export const ports: Part<NamedPort> = {
  pieces: ({ ports }): Promise<NamedPort[]> =>
    Promise.all(
      Object.entries(ports).map(async ([name, entry]) => {
        // Making an interface checks its address, and opens nothing.
        const url = parsePortUrl(entry.url);
        const { kind, settings } = planPort(name, entry);
        await (await kind.load()).createInterface(url, settings);
        return { name, entry };
      }),
    ),

  label: ({ name }): string => `port ${name}`,

  async start({ name, entry }, { station, signal }): Promise<Stop> {
    await station.addPort(name, entry, { signal });
    const addresses = station.services.get(OpenPorts).addresses.set(
      name,
      parsePortUrl(entry.url).address,
    );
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
    await station.ports.get(name)?.configure({ ...DEFAULTS, ...planPort(name, entry).written });
  },
};

/** All that cannot change while a port is open. */
function identityOf({ name, entry }: NamedPort): string {
  const { kind, settings } = planPort(name, entry);
  const fixed = interfaceSettings(kind, settings);
  return JSON.stringify([name, parsePortUrl(entry.url).address, settings.channel, fixed]);
}

import type { Address } from "../../ax25/frame/address.ts";
import type { OwnName } from "../../protocols/netrom/neighbour.ts";
import type { NetRomSettings } from "../../protocols/netrom/settings.ts";
import type { Listener } from "../../station/listeners.ts";
import type { StationPort } from "../../station/station_port.ts";
import type { NetworkHost } from "../../station/extensions.ts";

/** NET/ROM runs only on a station that has a callsign. */
export type NetRomHost = NetworkHost & { readonly call: Address };

/** The NetRomX services that mean a node's command line. */
const NODE_SERVICES: readonly number[] = [0, 23];
/** The NetRomX service numbers of the apps that ship. */
const APP_SERVICES: ReadonlyMap<string, number> = new Map([
  ["info", 1],
  ["mailbox", 2],
  ["echo", 7],
  ["chat", 8],
]);

export function nodeAlias({ station }: NetRomHost, { alias }: NetRomSettings): string {
  return alias ?? station.alias?.call ?? "";
}

/** The station's names on a port: the node's, and those of the apps that are advertised there. */
export function ownNames(
  host: NetRomHost,
  port: StationPort,
  settings: NetRomSettings,
): OwnName[] {
  const { station, call } = host;
  const names = [{ call, alias: nodeAlias(host, settings), quality: 255 }];
  for (const { name, addresses, alias, quality } of station.apps) {
    const address = addresses.get(port.name);
    if (quality === 0 || !alias || !address || !port.shows(name)) continue;
    names.push({ call: address, alias: alias.call, quality });
  }
  return names;
}

/** Who answers a circuit to an address, perhaps for a service, that arrives on a port. */
export function listenerFor(
  { station, admission }: NetRomHost,
  port: StationPort,
  called: Address,
  service?: number,
): Listener | undefined {
  if (service === undefined) return admission.listenerFor(called, port);
  const apps = station.apps.filter(({ addresses }) => addresses.has(port.name));
  const app = apps.find((each) => each.service === service) ??
    apps.find((each) => each.service === undefined && APP_SERVICES.get(each.name) === service);
  const address = app?.addresses.get(port.name) ?? (NODE_SERVICES.includes(service) && called);
  return address ? admission.listenerFor(address, port) : undefined;
}

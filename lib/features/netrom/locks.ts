import { AxError } from "../../base/errors.ts";
import { Address, type AddressLike } from "../../ax25/frame/address.ts";
import type { Lock, Neighbour, RoutingPort } from "../../protocols/netrom/neighbour.ts";
import type {
  NetRomNeighbourOptions,
  NetRomRouteOptions,
  NetRomSettings,
} from "../../protocols/netrom/settings.ts";
import type { RoutingTable } from "../../protocols/netrom/table.ts";

export function lockNeighbour(
  table: RoutingTable,
  port: RoutingPort,
  { call, quality, via = [] }: NetRomNeighbourOptions,
  lock: Lock,
): void {
  const neighbour = Object.assign(addNeighbour(table, port, call), {
    lock,
    lockedQuality: quality,
    via,
  });
  if (quality !== 0) return;
  table.dropWhere((route) => route.neighbour === neighbour && !("lock" in route && route.lock));
}

export function addRoute(
  table: RoutingTable,
  port: RoutingPort,
  { call, alias, neighbour: through = call, quality }: NetRomRouteOptions,
  lock: Lock | undefined,
): void {
  const neighbour = addNeighbour(table, port, through);
  const count = table.settings.obsinit;
  const route = { neighbour, quality: quality ?? neighbour.quality, count, lock };
  if (table.put(Address.parse(call), alias, route)) return;
  throw new AxError(`the table has no room for ${call}; raise maxnodes`);
}

/** Replaces the locked neighbours and routes that came from the settings. */
export function applyConfiguredLocks(
  table: RoutingTable,
  ports: ReadonlyMap<string, RoutingPort>,
  { neighbours, routes }: NetRomSettings,
): void {
  table.dropWhere((route) => "lock" in route && route.lock === "settings");
  for (const each of table.neighbours.filter(({ lock }) => lock === "settings")) {
    Object.assign(each, { lock: undefined, lockedQuality: undefined, via: [] });
  }
  for (const each of neighbours) {
    const port = ports.get(each.port);
    if (port) lockNeighbour(table, port, each, "settings");
  }
  for (const each of routes) {
    const port = ports.get(each.port);
    if (port) addRoute(table, port, each, "settings");
  }
}

function addNeighbour(table: RoutingTable, port: RoutingPort, call: AddressLike): Neighbour {
  const neighbour = table.addNeighbour(port, Address.parse(call));
  if (neighbour) return neighbour;
  throw new AxError(`there is no room for the neighbour ${call}; drop another`);
}

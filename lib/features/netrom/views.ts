import { type Destination, tripTimeOf } from "../../protocols/netrom/destination.ts";
import type { NetRomRouter } from "../../protocols/netrom/router.ts";
import type { NetRomNeighbour, NetRomNode, NetRomRoute } from "../../protocols/netrom/views.ts";
import type { NetRomCircuit } from "../../protocols/netrom/api.ts";
import type { CircuitDriver } from "./circuit_driver.ts";

export function nodeView(destination: Destination, { table }: NetRomRouter): NetRomNode {
  const routes = destination.ranked(table.settings.obsmin).map((route): NetRomRoute => ({
    port: route.neighbour.port.name,
    neighbour: route.neighbour.call,
    ..."quality" in route
      ? { quality: route.quality, obsolescence: route.count, locked: route.lock !== undefined }
      : { tripTime: tripTimeOf(route), hops: route.hops, locked: false },
  }));
  return { call: destination.call, alias: destination.alias, routes };
}

export function nodeViews(router: NetRomRouter): NetRomNode[] {
  const order = (a: string, b: string): number => a < b ? -1 : a > b ? 1 : 0;
  return [...router.table.destinations.values()].map((each) => nodeView(each, router))
    .sort((a, b) => order(a.alias, b.alias) || order(`${a.call}`, `${b.call}`));
}

export function neighbourViews({ table, links }: NetRomRouter): NetRomNeighbour[] {
  const counts = table.countNodes();
  return table.neighbours.map((neighbour): NetRomNeighbour => {
    const { port, call, via, quality, lock, link, failed, roundTrip } = neighbour;
    return {
      port: port.name,
      call,
      via: [...via],
      quality,
      locked: lock !== undefined,
      state: link && link.state !== "closed" ? link.state : failed ? "failed" : "idle",
      nodes: counts.get(neighbour) ?? 0,
      inp3: links.sessions.get(neighbour)?.isUp ?? false,
      ...roundTrip !== undefined && { roundTrip: Math.round(roundTrip) },
    };
  });
}

export function circuitView(driver: CircuitDriver, { table }: NetRomRouter): NetRomCircuit {
  const { connection, node, circuit: { sender: { window, resends } } } = driver;
  const alias = table.destinations.get(`${node}`)?.alias ?? "";
  const user = connection.incoming ? connection.remote : connection.local;
  return { connection, node, alias, user, window, resends };
}

import type { Address } from "../../ax25/frame/address.ts";
import type { BroadcastEntry } from "./broadcast.ts";
import { Destination, type Route, type TimedRoute } from "./destination.ts";
import { Neighbour, type RoutingPort } from "./neighbour.ts";
import { MAX_NEIGHBOURS, type NetRomSettings } from "./settings.ts";

type TableSettings = Pick<NetRomSettings, "obsinit" | "obsmin" | "maxnodes">;

/** The nodes that are known, and the neighbours that lead to them. */
export class RoutingTable {
  /** By callsign. */
  readonly destinations: Map<string, Destination> = new Map();
  /** The destinations whose INP3 routes have changed. `NeighbourLinks` empties it. */
  readonly inp3Changes: Set<Destination> = new Set();

  readonly #neighbours = new Map<string, Neighbour>();
  /** The nodes that a full table may evict, the worst last. It is sorted once an interval. */
  #evictable: Destination[] | undefined;

  constructor(public settings: TableSettings) {}

  get neighbours(): Neighbour[] {
    return [...this.#neighbours.values()];
  }

  neighbour(port: string, call: Address): Neighbour | undefined {
    return this.#neighbours.get(`${call} ${port}`);
  }

  /** The neighbour, which is added if it is new and there is room. */
  addNeighbour(port: RoutingPort, call: Address): Neighbour | undefined {
    const key = `${call} ${port.name}`;
    if (!this.#neighbours.has(key) && this.#neighbours.size < MAX_NEIGHBOURS) {
      this.#neighbours.set(key, new Neighbour(port, call));
    }
    return this.#neighbours.get(key);
  }

  forget(gone: Neighbour): void {
    this.dropWhere(({ neighbour }) => neighbour === gone);
    this.#neighbours.delete(`${gone.call} ${gone.port.name}`);
  }

  /** By callsign, or else by alias. Of several with one alias, the best is taken. */
  find(name: string): Destination | undefined {
    const wanted = name.trim().toUpperCase();
    let found = this.destinations.get(wanted.replace(/-0$/, ""));
    if (found || wanted === "") return found;
    for (const each of this.destinations.values()) {
      if (each.alias.toUpperCase() === wanted && each.priority > (found?.priority ?? -1)) {
        found = each;
      }
    }
    return found;
  }

  /** Takes what a broadcast says of one node, at the quality that it has for us. */
  learn(
    from: Neighbour,
    { call, alias }: Pick<BroadcastEntry, "call" | "alias">,
    quality: number,
  ): void {
    const known = this.destinations.get(`${call}`);
    if (known?.routes.some(({ neighbour, lock }) => lock && neighbour === from)) return;
    if (quality > 0 && quality >= from.port.settings.minquality) {
      this.put(call, alias, { neighbour: from, quality, count: this.settings.obsinit });
    } else if (known) {
      this.drop(known, (route) => route.neighbour === from && "quality" in route);
    }
  }

  /** False means that the table is full of better nodes. */
  put(call: Address, alias: string | undefined, route: Route | TimedRoute): boolean {
    const priority = "quality" in route && !route.lock ? route.quality : Infinity;
    const destination = this.destinations.get(`${call}`) ?? this.#add(call, priority);
    if (!destination) return false;
    if (alias) destination.alias = alias;
    if ("quality" in route) destination.put(route, this.settings.obsmin);
    else {
      destination.putTimed(route);
      this.inp3Changes.add(destination);
    }
    return true;
  }

  /** Drops the routes that match, and the node if none is left. Tells whether there were any. */
  drop(destination: Destination, matches: (route: Route | TimedRoute) => boolean): boolean {
    const rated = destination.routes.some(matches);
    const timed = destination.timed.some(matches);
    if (rated) destination.routes = destination.routes.filter((route) => !matches(route));
    if (timed) {
      destination.timed = destination.timed.filter((route) => !matches(route));
      this.inp3Changes.add(destination);
    }
    if (destination.isEmpty) this.destinations.delete(`${destination.call}`);
    return rated || timed;
  }

  dropWhere(matches: (route: Route | TimedRoute) => boolean): void {
    for (const destination of this.destinations.values()) this.drop(destination, matches);
  }

  /** Takes `intervals` from the routes that match and are not locked. */
  age(matches: (route: Route) => boolean, intervals: number): void {
    this.#evictable = undefined;
    const expired = (route: Route | TimedRoute): boolean => "count" in route && route.count <= 0;
    for (const destination of this.destinations.values()) {
      for (const route of destination.routes) {
        if (!route.lock && matches(route)) route.count -= intervals;
      }
      this.drop(destination, expired);
    }
  }

  /** How many nodes each neighbour leads to. */
  countNodes(): Map<Neighbour, number> {
    const counts = new Map<Neighbour, number>();
    for (const { routes, timed } of this.destinations.values()) {
      for (const neighbour of new Set([...routes, ...timed].map((route) => route.neighbour))) {
        counts.set(neighbour, (counts.get(neighbour) ?? 0) + 1);
      }
    }
    return counts;
  }

  #add(call: Address, priority: number): Destination | undefined {
    if (this.destinations.size >= this.settings.maxnodes && !this.#makeRoom(priority)) return;
    const destination = new Destination(call);
    this.destinations.set(`${call}`, destination);
    return destination;
  }

  #makeRoom(priority: number): boolean {
    const worst = this.#evictable ??= bestFirst(this.destinations.values());
    if (worst.length === 0) return false;
    for (let next; (next = worst.at(-1)); worst.pop()) {
      if (next.isEmpty || next.priority === Infinity) continue;
      return next.priority < priority && this.drop(next, () => true);
    }
    this.#evictable = undefined;
    return this.#makeRoom(priority);
  }
}

/** The nodes that may be evicted. Qualities are few, so that grouping sorts them in linear time. */
function bestFirst(destinations: Iterable<Destination>): Destination[] {
  const groups = Map.groupBy(destinations, ({ priority }) => priority);
  groups.delete(Infinity);
  return [...groups].sort(([a], [b]) => b - a).flatMap(([, group]) => group);
}

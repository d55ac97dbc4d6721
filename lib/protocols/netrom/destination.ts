import type { Address } from "../../ax25/frame/address.ts";
import type { Lock, Neighbour } from "./neighbour.ts";

/** For each destination, this many routes by quality and as many by trip time. */
const MAX_ROUTES = 3;

/** A route from a broadcast or from the sysop. */
export interface Route {
  readonly neighbour: Neighbour;
  readonly quality: number;
  /** The obsolescence count: how many broadcast intervals it has left. */
  count: number;
  readonly lock?: Lock;
}

/** A route from INP3. */
export interface TimedRoute {
  readonly neighbour: Neighbour;
  readonly hops: number;
  /** The trip time from the neighbour onward. */
  readonly onward: number;
}

export function tripTimeOf({ neighbour, onward }: TimedRoute): number {
  return neighbour.tripTime + onward;
}

/** A node in the table, with its routes. */
export class Destination {
  alias = "";
  routes: Route[] = [];
  timed: TimedRoute[] = [];

  constructor(readonly call: Address) {}

  get isEmpty(): boolean {
    return this.routes.length + this.timed.length === 0;
  }

  /** A full table evicts the lowest. A node with a locked or INP3 route is never evicted. */
  get priority(): number {
    let priority = this.timed.length > 0 ? Infinity : 0;
    for (const { lock, quality } of this.routes) {
      priority = Math.max(priority, lock ? Infinity : quality);
    }
    return priority;
  }

  /** The best route that is fit to be advertised. */
  best(obsmin: number): Route | undefined {
    let best: Route | undefined;
    for (const route of this.routes) {
      if (health(route, obsmin) === FRESH && route.quality > (best?.quality ?? 0)) best = route;
    }
    return best;
  }

  get fastest(): TimedRoute | undefined {
    return this.timed.toSorted(byTime)[0];
  }

  /** All routes in the order of trying: the best one if it is locked, INP3's, then the rest. */
  ranked(obsmin: number): (Route | TimedRoute)[] {
    const routes = this.routes.toSorted(byHealth(obsmin));
    const locked = routes[0]?.lock && !routes[0].neighbour.failed ? routes.splice(0, 1) : [];
    return [...locked, ...this.timed.toSorted(byTime), ...routes];
  }

  /** Adds or replaces the route through a neighbour. Over the cap, the worst unlocked one goes. */
  put(route: Route, obsmin: number): void {
    const index = this.routes.findIndex(({ neighbour }) => neighbour === route.neighbour);
    this.routes[index < 0 ? this.routes.length : index] = route;
    if (this.routes.length <= MAX_ROUTES) return;
    this.routes.sort(byHealth(obsmin));
    this.routes.splice(this.routes.findLastIndex(({ lock }) => !lock), 1);
  }

  /** Marks the best route as stale, so that the next is used until a broadcast refreshes it. */
  demoteRoute(obsmin: number, except?: Neighbour): void {
    const [best, next] = this.routes.toSorted(byHealth(obsmin));
    if (!next || next.neighbour.failed || best.lock || best.neighbour === except) return;
    best.count = Math.max(1, Math.min(best.count, obsmin - 1));
  }

  putTimed(route: TimedRoute): void {
    const others = this.timed.filter(({ neighbour }) => neighbour !== route.neighbour);
    this.timed = [...others, route].sort(byTime).slice(0, MAX_ROUTES);
  }
}

const FAILED = 0;
const STALE = 1;
const FRESH = 2;

function health({ neighbour, count, lock }: Route, obsmin: number): number {
  if (neighbour.failed || neighbour.quality === 0) return FAILED;
  return lock || count >= obsmin ? FRESH : STALE;
}

function byHealth(obsmin: number): (a: Route, b: Route) => number {
  return (a, b): number => health(b, obsmin) - health(a, obsmin) || b.quality - a.quality;
}

function byTime(a: TimedRoute, b: TimedRoute): number {
  return tripTimeOf(a) - tripTimeOf(b) || a.hops - b.hops;
}

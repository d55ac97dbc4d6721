import type { Address } from "../../ax25/frame/address.ts";
import type { Lock, Neighbour } from "./neighbour.ts";

/** Of each kind. */
const MAX_ROUTES = 3;

/** A route from a broadcast or from the sysop. */
export interface Route {
  readonly neighbour: Neighbour;
  readonly quality: number;
  /** How many broadcast intervals it has left. */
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

/** A node in the table, with the ways to it. */
export class Destination {
  alias = "";
  routes: Route[] = [];
  timed: TimedRoute[] = [];

  constructor(readonly call: Address) {}

  get isEmpty(): boolean {
    return this.routes.length + this.timed.length === 0;
  }

  /** How much it deserves its place in a full table. One that INP3 keeps up is never put out. */
  get worth(): number {
    let worth = this.timed.length > 0 ? Infinity : 0;
    for (const { lock, quality } of this.routes) worth = Math.max(worth, lock ? Infinity : quality);
    return worth;
  }

  /** The best route that is fit to be advertised. */
  best(obsmin: number): Route | undefined {
    let best: Route | undefined;
    for (const route of this.routes) {
      if (standing(route, obsmin) === SOUND && route.quality > (best?.quality ?? 0)) best = route;
    }
    return best;
  }

  get fastest(): TimedRoute | undefined {
    return this.timed.toSorted(byTime)[0];
  }

  /** All routes, in the order in which they are tried. INP3's are surer, unless a lock is best. */
  ranked(obsmin: number): (Route | TimedRoute)[] {
    const routes = this.routes.toSorted(byStanding(obsmin));
    const locked = routes[0]?.lock && !routes[0].neighbour.failed ? routes.splice(0, 1) : [];
    return [...locked, ...this.timed.toSorted(byTime), ...routes];
  }

  /** Replaces the route through the same neighbour. Of too many, the worst that is not locked goes. */
  put(route: Route, obsmin: number): void {
    const index = this.routes.findIndex(({ neighbour }) => neighbour === route.neighbour);
    this.routes[index < 0 ? this.routes.length : index] = route;
    if (this.routes.length <= MAX_ROUTES) return;
    this.routes.sort(byStanding(obsmin));
    this.routes.splice(this.routes.findLastIndex(({ lock }) => !lock), 1);
  }

  /** Lets the next route take over from the best, until a broadcast confirms that. */
  distrust(obsmin: number, except?: Neighbour): void {
    const [best, next] = this.routes.toSorted(byStanding(obsmin));
    if (!next || next.neighbour.failed || best.lock || best.neighbour === except) return;
    best.count = Math.max(1, Math.min(best.count, obsmin - 1));
  }

  putTimed(route: TimedRoute): void {
    const others = this.timed.filter(({ neighbour }) => neighbour !== route.neighbour);
    this.timed = [...others, route].sort(byTime).slice(0, MAX_ROUTES);
  }
}

const [FAILED, STALE, SOUND] = [0, 1, 2];

function standing({ neighbour, count, lock }: Route, obsmin: number): number {
  if (neighbour.failed || neighbour.quality === 0) return FAILED;
  return lock || count >= obsmin ? SOUND : STALE;
}

function byStanding(obsmin: number): (a: Route, b: Route) => number {
  return (a, b): number => standing(b, obsmin) - standing(a, obsmin) || b.quality - a.quality;
}

function byTime(a: TimedRoute, b: TimedRoute): number {
  return tripTimeOf(a) - tripTimeOf(b) || a.hops - b.hops;
}

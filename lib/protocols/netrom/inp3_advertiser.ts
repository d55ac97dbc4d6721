import type { Address } from "../../ax25/frame/address.ts";
import { tripTimeOf } from "./destination.ts";
import type { Neighbour, OwnName } from "./neighbour.ts";
import type { Probe } from "./l3rtt.ts";
import {
  encodeRif,
  HOP_HORIZON,
  isWithdrawn,
  RECORDS_PER_RIF,
  type RifRecord,
  TIME_HORIZON,
} from "./rif.ts";
import type { RoutingTable } from "./table.ts";

/** A trip time is advertised again once it has changed by both this factor and this step. */
const MIN_CHANGE_FACTOR = 1.2;
const MIN_CHANGE_MS = 100;
/** How often all routes are checked for improvements. */
const REVIEW_INTERVAL_MS = 300_000;
/** After this many reviews, all routes are sent again. */
const REVIEWS_PER_REFRESH = 6;

/** How much of a route must have changed for it to be sent. */
const IF_WORSE = 0;
const IF_CHANGED = 1;
const ALWAYS = 2;

/** Advertises the INP3 routes, and their changes, to one neighbour. */
export class Inp3Advertiser {
  readonly #neighbour: Neighbour;
  readonly #table: RoutingTable;
  /** What was last sent for each callsign. */
  readonly #advertised = new Map<string, RifRecord>();
  /** The callsigns to compare with that, each with its threshold. */
  readonly #pending = new Map<string, number>();
  #reviews = 0;
  #reviewAt = -Infinity;

  constructor(neighbour: Neighbour, table: RoutingTable) {
    this.#neighbour = neighbour;
    this.#table = table;
  }

  get reviewAt(): number {
    return this.#reviewAt;
  }

  get hasPending(): boolean {
    return this.#pending.size > 0;
  }

  /** Notes that a node's route may have changed. By default, a faster one waits for a review. */
  markChanged(call: Address | string, threshold: number = IF_WORSE): void {
    this.#pending.set(`${call}`, Math.max(threshold, this.#pending.get(`${call}`) ?? 0));
  }

  review(own: readonly OwnName[], now: number): void {
    if (now < this.#reviewAt) return;
    this.#reviewAt = now + REVIEW_INTERVAL_MS;
    const threshold = this.#reviews++ % REVIEWS_PER_REFRESH === 0 ? ALWAYS : IF_CHANGED;
    for (const { call } of own) this.markChanged(call, threshold);
    for (const call of this.#advertised.keys()) this.markChanged(call, threshold);
    for (const { call, timed } of this.#table.destinations.values()) {
      if (timed.length > 0) this.markChanged(call, threshold);
    }
  }

  /** The next routing information frame, if any route needs advertising. */
  transmit(own: readonly OwnName[], peerProbe: Probe): Uint8Array | undefined {
    const records: RifRecord[] = [];
    for (const [key, threshold] of this.#pending) {
      if (records.length === RECORDS_PER_RIF) break;
      this.#pending.delete(key);
      const advertised = this.#advertised.get(key);
      const offer = this.#offer(key, own, peerProbe);
      if (offer && (!advertised || needsUpdate(offer, advertised, threshold))) {
        this.#advertised.set(key, offer);
        records.push(offer);
      } else if (!offer && advertised) {
        this.#advertised.delete(key);
        records.push({ call: advertised.call, hops: HOP_HORIZON + 1, tripTime: TIME_HORIZON });
      }
    }
    return records.length > 0 ? encodeRif(records) : undefined;
  }

  #offer(key: string, own: readonly OwnName[], peerProbe: Probe): RifRecord | undefined {
    const name = own.find(({ call }) => `${call}` === key);
    if (name) return { call: name.call, alias: name.alias, hops: 1, tripTime: 0 };
    const destination = this.#table.destinations.get(key);
    const route = destination?.fastest;
    const to = this.#neighbour.call;
    if (!route || route.neighbour.call.equals(to) || destination.call.equals(to)) return undefined;
    const { call, alias } = destination;
    const offer = { call, alias, hops: route.hops + 1, tripTime: tripTimeOf(route) };
    const { maxHops = Infinity, maxTripTime = Infinity } = peerProbe;
    const unwanted = offer.hops > maxHops || offer.tripTime > maxTripTime;
    return unwanted || isWithdrawn(offer) ? undefined : offer;
  }
}

/** Any change of hops is urgent, since counting them up to the horizon is what ends a loop. */
function needsUpdate(offer: RifRecord, advertised: RifRecord, threshold: number): boolean {
  const exceeds = (a: RifRecord, b: RifRecord): boolean =>
    a.tripTime >= Math.max(b.tripTime * MIN_CHANGE_FACTOR, b.tripTime + MIN_CHANGE_MS);
  return threshold === ALWAYS || offer.hops !== advertised.hops ||
    offer.alias !== advertised.alias ||
    exceeds(offer, advertised) || threshold === IF_CHANGED && exceeds(advertised, offer);
}

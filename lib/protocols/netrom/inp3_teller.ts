import type { Address } from "../../ax25/frame/address.ts";
import { tripTimeOf } from "./destination.ts";
import type { Neighbour, OwnName } from "./neighbour.ts";
import type { Probe } from "./probe.ts";
import {
  encodeRif,
  HOP_HORIZON,
  isWithdrawn,
  RECORDS_PER_RIF,
  type RifRecord,
  TIME_HORIZON,
} from "./rif.ts";
import type { RoutingTable } from "./table.ts";

/** A trip time is news if it has changed by this factor, and by this many milliseconds. */
const [NEWS_FACTOR, NEWS_STEP] = [1.2, 100];
/** All routes are looked over this often for good news, and every so many times sent again. */
const [REVIEW_INTERVAL, REVIEWS_PER_REFRESH] = [300_000, 6];

/** How much of a route must have changed for it to be sent. */
const [IF_WORSE, IF_CHANGED, ALWAYS] = [0, 1, 2];

/** Keeps one neighbour told of the INP3 routes. */
export class Inp3Teller {
  readonly #neighbour: Neighbour;
  readonly #table: RoutingTable;
  /** What the neighbour believes, and what is yet to be compared with that, by callsign. */
  readonly #told = new Map<string, RifRecord>();
  readonly #doubts = new Map<string, number>();
  #reviews = 0;
  #reviewAt = -Infinity;

  constructor(neighbour: Neighbour, table: RoutingTable) {
    this.#neighbour = neighbour;
    this.#table = table;
  }

  get reviewAt(): number {
    return this.#reviewAt;
  }

  get hasDoubts(): boolean {
    return this.#doubts.size > 0;
  }

  /** Notes that the way to a node may have changed. Only bad news and new nodes go out at once. */
  doubt(call: Address | string, threshold: number = IF_WORSE): void {
    this.#doubts.set(`${call}`, Math.max(threshold, this.#doubts.get(`${call}`) ?? 0));
  }

  review(own: readonly OwnName[], now: number): void {
    if (now < this.#reviewAt) return;
    this.#reviewAt = now + REVIEW_INTERVAL;
    const threshold = this.#reviews++ % REVIEWS_PER_REFRESH === 0 ? ALWAYS : IF_CHANGED;
    for (const { call } of own) this.doubt(call, threshold);
    for (const call of this.#told.keys()) this.doubt(call, threshold);
    for (const { call, timed } of this.#table.destinations.values()) {
      if (timed.length > 0) this.doubt(call, threshold);
    }
  }

  /** The next routing information frame, if there is news. `wishes` is the neighbour's probe. */
  transmit(own: readonly OwnName[], wishes: Probe): Uint8Array | undefined {
    const records: RifRecord[] = [];
    for (const [key, threshold] of this.#doubts) {
      if (records.length === RECORDS_PER_RIF) break;
      this.#doubts.delete(key);
      const [told, offer] = [this.#told.get(key), this.#offer(key, own, wishes)];
      if (offer && (!told || isNews(offer, told, threshold))) {
        this.#told.set(key, offer);
        records.push(offer);
      } else if (!offer && told) {
        this.#told.delete(key);
        records.push({ call: told.call, hops: HOP_HORIZON + 1, tripTime: TIME_HORIZON });
      }
    }
    return records.length > 0 ? encodeRif(records) : undefined;
  }

  #offer(key: string, own: readonly OwnName[], wishes: Probe): RifRecord | undefined {
    const name = own.find(({ call }) => `${call}` === key);
    if (name) return { call: name.call, alias: name.alias, hops: 1, tripTime: 0 };
    const destination = this.#table.destinations.get(key);
    const route = destination?.fastest;
    const to = this.#neighbour.call;
    if (!route || route.neighbour.call.equals(to) || destination.call.equals(to)) return undefined;
    const { call, alias } = destination;
    const offer = { call, alias, hops: route.hops + 1, tripTime: tripTimeOf(route) };
    const { maxHops = Infinity, maxTripTime = Infinity } = wishes;
    const unwanted = offer.hops > maxHops || offer.tripTime > maxTripTime;
    return unwanted || isWithdrawn(offer) ? undefined : offer;
  }
}

/** Any change of hops is urgent, since counting them up to the horizon is what ends a loop. */
function isNews(offer: RifRecord, told: RifRecord, threshold: number): boolean {
  const exceeds = (a: RifRecord, b: RifRecord): boolean =>
    a.tripTime >= Math.max(b.tripTime * NEWS_FACTOR, b.tripTime + NEWS_STEP);
  return threshold === ALWAYS || offer.hops !== told.hops || offer.alias !== told.alias ||
    exceeds(offer, told) || threshold === IF_CHANGED && exceeds(told, offer);
}

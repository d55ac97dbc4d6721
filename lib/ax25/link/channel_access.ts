import { seededRandom } from "../../base/random.ts";
import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "../frame/address.ts";
import type { Frame } from "../frame/frame.ts";
import type { AirQueue } from "./air_queue.ts";
import type { Route } from "./outbox.ts";

/** For how long another station's link counts as using the channel after it was last heard. */
const NEIGHBOUR_MEMORY = 300_000;
const MAX_NEIGHBOURS = 64;
/** The pause after each burst on a shared channel, in which waiting TNCs get their slot. */
const GAP = 1000;
/** For how long a neighbour counts as busy after it was last heard. */
const BUSY_NEIGHBOUR_MEMORY = 120_000;
/** The free time that is left to each busy neighbour between two of our bursts. */
const SLOT = 3500;
/** The same for a neighbour whose data we cannot hear, and whose whole burst looks like free time. */
const HIDDEN_SLOT = 20_000;
/** After a shorter burst than this, the pause is shorter in proportion. */
const BURST_FOR_FULL_PAUSE = 7000;
/** The longest that other stations' traffic holds a turn up. */
const MAX_DEFERRAL = 300_000;
/** The longest random addition to T1, for each neighbour. */
const MAX_RETRY_DELAY_PER_NEIGHBOUR = 8000;

/** What has been heard of a link between other stations. */
interface Neighbour {
  /** Its latest frame. */
  readonly heardAt: number;
  readonly src: Address;
  readonly nr: number | undefined;
  /** When it last carried an I frame, and when one end last acknowledged new data. */
  readonly dataAt: number;
  readonly progressAt: number;
}

/**
 * Shares one transmitter among its links, and the channel with other stations. A TNC sends all that
 * it holds in one transmission, so links take turns: one burst is handed over, and the next only
 * when that one has been answered or T1 has run out.
 */
export class ChannelAccess {
  readonly #air: AirQueue;
  /** How many of our links there are for each pair of addresses. */
  readonly #ours = new Map<string, number>();
  /** The links between other stations, the longest silent first. */
  readonly #neighbours = new RecentMap<string, Neighbour>(MAX_NEIGHBOURS);
  /** Links that were at rest go first, so that a reply does not wait behind every download. */
  readonly #waitingAfterRest = new Set<ChannelUser>();
  readonly #waiting = new Set<ChannelUser>();
  #holder: ChannelUser | undefined;
  #freeAt = -Infinity;
  #busyWhenFreed = 0;
  #turnAt = Infinity;
  #turnAirtime = 0;
  #lastTurnWasAfterRest = false;
  #previousTurnAt = Infinity;

  constructor(air: AirQueue) {
    this.#air = air;
  }

  /** Notes a frame from anybody. */
  heard({ type, src, dest, nr }: Frame, now: number): void {
    if (type === "UI" || this.#air.radio.duplex) return;
    const pair = pairOf(src, dest);
    if (this.#ours.has(pair)) return;
    const last = this.#neighbours.get(pair);
    const progressed = last?.src.equals(src) && nr !== undefined && nr !== last.nr;
    const dataAt = type === "I" ? now : last?.dataAt ?? -Infinity;
    const progressAt = progressed ? now : last?.progressAt ?? -Infinity;
    this.#neighbours.set(pair, { heardAt: now, src, nr, dataAt, progressAt });
  }

  /** How many links between other stations have been heard lately. */
  neighbours(now: number): number {
    for (const [pair, { heardAt }] of this.#neighbours) {
      if (now - heardAt < NEIGHBOUR_MEMORY) break;
      this.#neighbours.delete(pair);
    }
    return this.#neighbours.size;
  }

  /** Whether more than one link uses the channel. */
  isShared(now: number): boolean {
    return this.#ours.size > 1 || this.neighbours(now) > 0;
  }

  /** Adds a link. `wake` is called when its turn has come nearer through another link's doing. */
  join(route: Route, wake: () => void): ChannelUser {
    const pair = pairOf(route.local, route.remote);
    this.#ours.set(pair, (this.#ours.get(pair) ?? 0) + 1);
    this.#neighbours.delete(pair);
    return new ChannelUser(this, pair, wake, `${route.local}>${route.remote}`);
  }

  leave(user: ChannelUser, now: number): void {
    this.withdraw(user, now);
    const others = (this.#ours.get(user.pair) ?? 1) - 1;
    if (others > 0) this.#ours.set(user.pair, others);
    else this.#ours.delete(user.pair);
  }

  /** Asks for a turn, unless the link has one or waits already. */
  request(user: ChannelUser, afterRest: boolean): void {
    if (!this.knows(user)) (afterRest ? this.#waitingAfterRest : this.#waiting).add(user);
  }

  /** Whether a link has the turn or waits for it. */
  knows(user: ChannelUser): boolean {
    return this.holds(user) || this.#waiting.has(user) || this.#waitingAfterRest.has(user);
  }

  holds(user: ChannelUser): boolean {
    return this.#holder === user;
  }

  /** When a link that has asked may send; Infinity while others are ahead of it. */
  turnAt(user: ChannelUser): number {
    if (this.#holder) return this.holds(user) ? -Infinity : Infinity;
    if (this.#next !== user) return Infinity;
    if (this.#neighbours.size === 0) return this.#freeAt;
    // The pause counts only time in which the channel is free, or all would start together.
    const { busy, carrierUntil } = this.#air;
    const deferred = Math.max(this.#freeAt + busy - this.#busyWhenFreed, carrierUntil);
    return Math.min(deferred, this.#freeAt + MAX_DEFERRAL);
  }

  /** Starts a link's turn, once its burst has been queued. */
  begin(user: ChannelUser, now: number): void {
    this.#turnAirtime = this.#air.remaining(now);
    this.#lastTurnWasAfterRest = this.#waitingAfterRest.has(user);
    this.#previousTurnAt = this.#turnAt;
    this.#turnAt = now;
    this.#waitingAfterRest.delete(user);
    this.#waiting.delete(user);
    this.#holder = user;
  }

  /** Ends a link's turn or its wait. `collided` means that its burst drew no answer. */
  withdraw(user: ChannelUser, now: number, collided: boolean = false): void {
    if (!this.knows(user)) return;
    if (this.holds(user)) {
      this.#holder = undefined;
      this.#freeAt = now + this.#pause(user, now, collided);
      this.#busyWhenFreed = this.#air.busy;
    }
    this.#waitingAfterRest.delete(user);
    this.#waiting.delete(user);
    if (!this.#holder) this.#next?.wake();
  }

  get #next(): ChannelUser | undefined {
    const [afterRest] = this.#waitingAfterRest;
    const [other] = this.#waiting;
    // They alternate, or a link that writes in small pieces would always go first.
    return this.#lastTurnWasAfterRest ? other ?? afterRest : afterRest ?? other;
  }

  #pause(user: ChannelUser, now: number, collided: boolean): number {
    // The other direction is free on a duplex channel, so only our own queue need drain.
    if (this.#air.radio.duplex) return this.#air.remaining(now);
    if (!this.isShared(now)) return 0;
    const since = Math.min(now - BUSY_NEIGHBOUR_MEMORY, this.#previousTurnAt);
    let slots = 0;
    for (const { heardAt, dataAt, progressAt } of this.#neighbours.values()) {
      const isHidden = progressAt > since && dataAt <= since;
      if (heardAt > since) slots += isHidden ? HIDDEN_SLOT : SLOT;
    }
    // Stations that all wait equally long fall into a round, which only a collision must change.
    const pause = GAP + slots * (collided ? 2 * user.random() : 1);
    return pause * Math.min(1, this.#turnAirtime / BURST_FOR_FULL_PAUSE);
  }
}

/** One link's place on a channel. */
export class ChannelUser {
  /** Seeded by the addresses, so that stations differ from each other and runs can be repeated. */
  readonly random: () => number;

  constructor(
    readonly access: ChannelAccess,
    readonly pair: string,
    readonly wake: () => void,
    name: string,
  ) {
    const seed = [...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0);
    this.random = seededRandom(seed);
  }

  /** A random addition to T1, so that stations whose frames collided do not retry in step. */
  retryDelay(t1: number, timeouts: number, now: number): number {
    if (timeouts === 0) return 0;
    const most = this.access.neighbours(now) * MAX_RETRY_DELAY_PER_NEIGHBOUR;
    return this.random() * Math.max(t1 / 4, Math.min(most, t1 * 2 ** timeouts));
  }
}

function pairOf(one: Address, other: Address): string {
  const [a, b] = [`${one}`, `${other}`];
  return a < b ? `${a}>${b}` : `${b}>${a}`;
}

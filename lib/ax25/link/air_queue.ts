import { BitRateEstimate } from "./bit_rate.ts";

/** What decides how long frames take on a port. Times are in milliseconds. */
export interface Radio {
  readonly bitrate: number;
  readonly txdelay?: number;
  readonly duplex?: boolean;
  /** Whether the TNC tells when each frame has left. */
  readonly confirms?: boolean;
}

/** A frame that the TNC has yet to confirm. */
export interface Held {
  ticket: number;
  readonly airtime: number;
  /** All that was queued when it was handed over, which the frames of one burst have in common. */
  readonly burst: number;
}

const USUAL_TXDELAY = 300;
/** The FCS and a flag. */
const FRAMING_BYTES = 3;
/** What bit stuffing adds to ordinary data. */
const STUFFING = 1.016;
/** The longest that frames are believed to wait in a TNC. */
const MAX_BACKLOG = 600_000;
/** Hearing this much more airtime than has passed shows that `bitrate` is too low. */
const IMPOSSIBLE_SURPLUS = 10_000;
/** A frame of at least this many bytes is probably part of a burst. */
const BURST_FRAME_LENGTH = 80;
/** An I frame with 256 bytes of data and two digipeaters. */
const FULL_FRAME_LENGTH = 287;
/** Allows for the modem, the serial line and the scheduler. */
const LATENCY = 100;

/** How long a frame of `length` bytes is on the air, in milliseconds. */
export function airtime(length: number, bitrate: number): number {
  return (length + FRAMING_BYTES) * 8 * STUFFING * 1000 / bitrate;
}

/**
 * An estimate of what still waits in a port's TNC, which only ACKMODE tells. A frame's place in it
 * is its ticket: the airtime of everything that was ever queued, up to the frame's end. Tickets are
 * reckoned at the `bitrate` setting, so that they stay valid when another rate is learnt.
 */
export class AirQueue {
  /** For how long in all others have been heard, during which nobody could answer us. */
  busy = 0;
  /** Until when the burst that was last heard may go on unseen, since KISS has no carrier detect. */
  carrierUntil = -Infinity;
  rate: BitRateEstimate;

  #radio: Radio;
  #queued = 0;
  #gone = 0;
  #drainedAt = -Infinity;
  #heardAt = -Infinity;
  #surplus = 0;
  readonly #held: Held[] = [];
  /** Who wants to know when which ticket has left. */
  readonly #watchers = new Map<(time: number) => void, number>();

  constructor(radio: Radio) {
    this.#radio = radio;
    this.rate = new BitRateEstimate(radio.bitrate);
  }

  get radio(): Radio {
    return this.#radio;
  }

  set radio(radio: Radio) {
    if (radio.bitrate !== this.#radio.bitrate) this.rate = new BitRateEstimate(radio.bitrate);
    this.#radio = radio;
  }

  /** The airtime of a frame, at the rate that has been learnt. */
  airtime(length: number): number {
    return airtime(length, this.#radio.bitrate * this.rate.factor);
  }

  get txdelay(): number {
    return this.#radio.txdelay ?? USUAL_TXDELAY;
  }

  /** Notes a frame handed to the TNC, and gives its ticket. */
  add(length: number, now: number): number {
    this.#drain(now);
    const { factor } = this.rate;
    if (this.#gone === this.#queued) this.#queued += this.txdelay * factor;
    this.#queued += airtime(length, this.#radio.bitrate);
    this.confirm(this.#queued - MAX_BACKLOG * factor);
    return this.#queued;
  }

  /** How long until a frame has left; without a ticket, until all have. */
  remaining(now: number, ticket: number = this.#queued): number {
    this.#drain(now);
    return Math.max(0, ticket - this.#gone) / this.rate.factor;
  }

  /** Notes that a frame has certainly left, because it was answered. */
  confirm(ticket: number): void {
    this.#gone = Math.max(this.#gone, ticket);
    if (this.#watchers.size === 0) return;
    for (const [tell, awaited] of this.#watchers) {
      if (awaited <= this.#gone && this.#watchers.delete(tell)) tell(this.#drainedAt);
    }
  }

  /** Tells the time to a queue that is confirmed, whose timers go by it. */
  advance(now: number): void {
    if (this.#radio.confirms) this.#drain(now);
  }

  /** The latest time that the queue has been told of. */
  get time(): number {
    return this.#drainedAt;
  }

  /** Calls `tell` once a ticket has left. Without a ticket, it no longer does. */
  watch(tell: (time: number) => void, ticket?: number): void {
    if (ticket === undefined) this.#watchers.delete(tell);
    else this.#watchers.set(tell, ticket);
  }

  /** Keeps the frame that is being handed over in the queue, however long, until {@link release}. */
  hold(length: number): Held {
    const burst = this.#queued;
    const held = { ticket: burst, airtime: airtime(length, this.#radio.bitrate), burst };
    for (let i = this.#held.length - 1; this.#held[i]?.burst === held.burst; i--) {
      this.#held[i].ticket -= held.airtime;
    }
    this.#held.push(held);
    return held;
  }

  get newestHeld(): Held | undefined {
    return this.#held.at(-1);
  }

  /** Notes that a frame has left, and so all before it. False means that this was known. */
  release(held: Held, now: number): boolean {
    this.#drain(now);
    if (this.#held.splice(0, this.#held.indexOf(held) + 1).length === 0) return false;
    this.confirm(held.ticket);
    return true;
  }

  /** Notes a frame from anybody, during which a half-duplex TNC sent nothing. */
  heard(length: number, now: number): void {
    const since = now - this.#heardAt;
    this.#heardAt = now;
    const isInBurst = length >= BURST_FRAME_LENGTH;
    if (isInBurst) this.rate.heard(this.airtime(length), since);
    const took = this.airtime(length);
    // Only half counts, so that frames which a modem hands over twice do not add up to a surplus.
    this.#surplus = Math.min(2 * IMPOSSIBLE_SURPLUS, Math.max(0, this.#surplus + took / 2 - since));
    if (this.#surplus > IMPOSSIBLE_SURPLUS && !this.#radio.confirms) {
      return this.confirm(this.#queued);
    }
    if (this.#radio.duplex) return;
    const pause = Math.min(took, since);
    this.#drain(now - pause);
    this.#drainedAt = now;
    this.busy += pause;
    if (isInBurst) this.carrierUntil = now + this.airtime(FULL_FRAME_LENGTH) + LATENCY;
  }

  #drain(until: number): void {
    if (until <= this.#drainedAt) return;
    const [oldest] = this.#held;
    const limit = oldest ? oldest.ticket - oldest.airtime : this.#queued;
    const gone = Math.min(limit, this.#gone + (until - this.#drainedAt) * this.rate.factor);
    this.#drainedAt = until;
    this.confirm(gone);
  }
}

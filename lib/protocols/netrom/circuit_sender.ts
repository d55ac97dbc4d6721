import { ByteQueue } from "../../base/byte_queue.ts";

/** Peers that rejoin fragments hold them back until the last, so a long write is cut this often. */
const MAX_FRAGMENTS = 8;

/** The data of one packet. */
export interface Fragment {
  readonly ns: number;
  readonly data: Uint8Array;
  readonly more: boolean;
}

interface SentFragment {
  readonly fragment: Fragment;
  readonly firstSentAt: number;
}

/** The sending half of a circuit: its queue, window and resends. */
export class CircuitSender {
  window = 1;
  /** Whether the peer has asked for a pause. */
  choked = false;
  resends = 0;
  readonly guard: WrapGuard = new WrapGuard();

  readonly #queue = new ByteQueue();
  /** Sent and not yet confirmed, the oldest first. */
  readonly #inFlight: SentFragment[] = [];
  readonly #toResend = new Set<Fragment>();
  #inFlightBytes = 0;
  #next = 0;
  #fragments = 0;
  /** Whether one packet may go in spite of a choke. */
  #probing = false;

  constructor(readonly fragmentLength: number) {}

  get unsent(): number {
    return this.#queue.length;
  }

  get unacknowledged(): number {
    return this.#queue.length + this.#inFlightBytes;
  }

  /** The number of the latest packet that the peer has confirmed. */
  get confirmed(): number {
    return this.#next - this.#inFlight.length - 1 & 0xff;
  }

  /** Whether it waits for the peer to confirm packets or to lift a choke. */
  get awaitsPeer(): boolean {
    return this.#inFlight.length > 0 || this.choked && this.#queue.length > 0;
  }

  /** When {@link take} will give something. */
  get readyAt(): number {
    if (this.choked && !this.#probing) return Infinity;
    if (this.#toResend.size > 0) return -Infinity;
    const hasRoom = this.#inFlight.length < this.window;
    return hasRoom && this.#queue.length > 0 ? this.guard.freeAt(this.#next) : Infinity;
  }

  write(bytes: Uint8Array): void {
    this.#queue.push(bytes);
  }

  /** Gives how many packets were newly confirmed, or nothing if `nr` is stale. */
  acknowledge(nr: number, nak: boolean, now: number): number | undefined {
    const count = nr - this.confirmed - 1 & 0xff;
    if (count > this.#inFlight.length) return undefined;
    for (const { fragment, firstSentAt } of this.#inFlight.splice(0, count)) {
      this.guard.confirmed(fragment.ns, now - firstSentAt, now);
      this.#inFlightBytes -= fragment.data.length;
      this.#toResend.delete(fragment);
    }
    if (nak && this.#inFlight.length > 0) this.#toResend.add(this.#inFlight[0].fragment);
    return count;
  }

  resendAll(): void {
    this.#toResend.clear();
    for (const { fragment } of this.#inFlight) this.#toResend.add(fragment);
  }

  /** Sends one packet to a peer that has choked, whose answer shows whether it is still busy. */
  probe(): void {
    this.resendAll();
    this.#probing = true;
  }

  take(now: number): Fragment | undefined {
    if (now < this.readyAt) return undefined;
    this.#probing = false;
    const [again] = this.#toResend;
    if (this.#toResend.delete(again)) {
      this.resends++;
      this.guard.repeated(again.ns, now);
      return again;
    }
    const data = this.#queue.take(this.fragmentLength);
    const more = this.#queue.length > 0 && ++this.#fragments < MAX_FRAGMENTS;
    if (!more) this.#fragments = 0;
    const fragment = { ns: this.#next, data, more };
    this.#next = this.#next + 1 & 0xff;
    this.guard.used(fragment.ns);
    this.#inFlight.push({ fragment, firstSentAt: now });
    this.#inFlightBytes += data.length;
    return fragment;
  }
}

/**
 * A receiver can take a late packet for a new one once the numbers have advanced this far beyond
 * it. That holds for ax's largest window, and for LinBPQ, which accepts 128 ahead with any window.
 */
const HALF_RANGE = 128;

/**
 * Delays new packets while late ones could be mistaken for them. Sequence numbers have 8 bits, so
 * on a fast route they wrap before packets on a slow route have arrived.
 */
class WrapGuard {
  /** How long a packet is assumed to stay in the network at most. */
  lifetime = 0;

  readonly #freeAt = new Map<number, number>();

  /** When a new packet may take this number. */
  freeAt(ns: number): number {
    return this.#freeAt.get(ns) ?? -Infinity;
  }

  used(ns: number): void {
    this.#freeAt.delete(ns);
  }

  /** A packet was sent more than once, so a copy can be under way even after its confirmation. */
  repeated(ns: number, now: number): void {
    this.#hold(ns + HALF_RANGE & 0xff, now + this.lifetime);
  }

  /**
   * If the route becomes faster, acknowledgements on the old one are overtaken, and would confirm
   * the next packets with the same numbers. The round trip shows how long they can take.
   */
  confirmed(ns: number, roundTrip: number, now: number): void {
    this.#hold(ns, now + Math.min(2 * roundTrip, this.lifetime));
  }

  #hold(ns: number, until: number): void {
    this.#freeAt.set(ns, Math.max(this.freeAt(ns), until));
  }
}

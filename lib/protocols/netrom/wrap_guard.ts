/**
 * A receiver can take a late packet for a new one once the numbers have advanced this far beyond
 * it. That holds for ax's largest window, and for LinBPQ, which accepts 128 ahead with any window.
 */
const HALF_RANGE = 128;

/**
 * Delays new packets while late ones could be mistaken for them. Sequence numbers have 8 bits, so
 * on a fast route they wrap before packets on a slow route have arrived.
 */
export class WrapGuard {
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

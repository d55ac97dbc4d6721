import type { Clock } from "../base/clock.ts";
import { RecentMap } from "../base/recent_map.ts";

const MAX_PEERS = 1024;

/** Facts about peers, each forgotten after a time because peers change and guesses can be wrong. */
export class PeerMemory<T> {
  readonly #clock: Clock;
  readonly #lifetime: number;
  readonly #facts = new RecentMap<string, { fact: T; until: number }>(MAX_PEERS);

  constructor(clock: Clock, lifetime: number) {
    this.#clock = clock;
    this.#lifetime = lifetime;
  }

  recall(peer: string): T | undefined {
    const known = this.#facts.get(peer);
    return known && this.#clock.now() < known.until ? known.fact : undefined;
  }

  learn(peer: string, fact: T): void {
    this.#facts.set(peer, { fact, until: this.#clock.now() + this.#lifetime });
  }

  forget(peer: string): void {
    this.#facts.delete(peer);
  }
}

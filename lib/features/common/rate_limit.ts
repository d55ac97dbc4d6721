/** Allows `limit` events in any `period`, counted separately for each key, such as a port. */
export class RateLimit {
  readonly #limit: number;
  readonly #period: number;
  readonly #times = new Map<string, number[]>();

  constructor(limit: number, period: number = 60_000) {
    this.#limit = limit;
    this.#period = period;
  }

  allows(key: string, now: number): boolean {
    const times = this.#times.get(key) ?? [];
    while (times.length > 0 && times[0] <= now - this.#period) times.shift();
    return times.length < this.#limit;
  }

  /** Counts an event if it is allowed, and says whether it was. */
  take(key: string, now: number): boolean {
    if (!this.allows(key, now)) return false;
    const times = this.#times.get(key) ?? [];
    times.push(now);
    this.#times.set(key, times);
    return true;
  }
}

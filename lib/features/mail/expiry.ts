import type { Clock } from "../../base/clock.ts";
import { ClockJumps } from "../../base/clock_jumps.ts";
import type { MailStore } from "./store.ts";

/** A clock that shows a time before ax was written has not been set. */
const EARLIEST_DATE = Date.UTC(2026, 0, 1);
/** How long the clock must run without a jump before expired mail is erased. */
const ERASE_DELAY_MS = 3_600_000;

/**
 * Expires mail by the wall clock. Expired mail is hidden at once and erased later, so that it comes
 * back if a wrong clock is put right in time.
 */
export class MailExpiry {
  readonly #store: MailStore;
  readonly #clock: Clock;
  readonly #keep: number;
  readonly #jumps: ClockJumps;
  #steadySince: number;

  constructor(store: MailStore, clock: Clock, keep: number) {
    this.#store = store;
    this.#clock = clock;
    this.#keep = keep;
    this.#jumps = new ClockJumps(clock);
    this.#steadySince = clock.now();
  }

  /**
   * The date for new mail. While the clock is unset, the last message's date is used, or the mail
   * would expire as soon as the clock is set.
   */
  get date(): number {
    const now = this.#clock.wallTime();
    return now >= EARLIEST_DATE ? now : this.#store.lastTime() ?? now;
  }

  /** Throws if the database cannot be written. Expired mail is hidden even then. */
  expire(): void {
    const now = this.#clock.wallTime();
    this.#store.hideBefore(now - this.#keep);
    if (this.#jumps.check() !== 0) this.#steadySince = this.#clock.now();
    if (now < EARLIEST_DATE) return;
    this.#store.redateAfter(now + this.#keep, now);
    if (this.#clock.now() - this.#steadySince >= ERASE_DELAY_MS) this.#store.eraseHidden();
  }
}

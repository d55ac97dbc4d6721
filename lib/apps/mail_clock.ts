import type { Clock } from "../core/clock.ts";
import { ClockJumps } from "../core/clock_jumps.ts";

/** How long the wall clock must run without a jump before it is believed. */
const PROBATION = 86_400_000;

/**
 * The time for a mailbox whose mail expires, which a wrong clock must not bring about. Beside the
 * wall clock it counts on from the last time that it believed, and errs toward keeping mail.
 */
export class MailClock {
  readonly #clock: Clock;
  readonly #jumps: ClockJumps;
  #steadySince: number;
  /** The believed time, less the monotonic clock's. */
  #offset: number;

  /** @param lastKnown The time of the last message, since the clock may be wrong from the start. */
  constructor(clock: Clock, lastKnown: number = clock.wallTime()) {
    this.#clock = clock;
    this.#jumps = new ClockJumps(clock);
    this.#steadySince = clock.now();
    this.#offset = lastKnown - clock.now();
  }

  /** What ages are reckoned from. */
  get earliest(): number {
    return Math.min(this.#clock.wallTime(), this.#believed());
  }

  /** What new mail is dated. */
  get latest(): number {
    return Math.max(this.#clock.wallTime(), this.#believed());
  }

  #believed(): number {
    const now = this.#clock.now();
    if (this.#jumps.look() !== 0) this.#steadySince = now;
    if (now - this.#steadySince >= PROBATION) this.#offset = this.#clock.wallTime() - now;
    return Math.floor(now + this.#offset);
  }
}

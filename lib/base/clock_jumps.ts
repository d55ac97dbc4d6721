import type { Clock } from "./clock.ts";

/** A smaller step of the wall clock is an everyday correction. */
export const MIN_CLOCK_JUMP_MS = 60_000;

/** Notices when the wall clock is set, by comparing it with the monotonic one. */
export class ClockJumps {
  readonly #clock: Clock;
  #offset: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#offset = clock.wallTime() - clock.now();
  }

  /** How far the wall clock has jumped since the last call: negative if backwards, else 0 or more. */
  check(): number {
    const before = this.#offset;
    this.#offset = this.#clock.wallTime() - this.#clock.now();
    return Math.abs(this.#offset - before) < MIN_CLOCK_JUMP_MS ? 0 : this.#offset - before;
  }
}

import type { Clock, Timer } from "./clock.ts";

/** Runs an action at a deadline that keeps moving, always from a timer. */
export class Alarm {
  readonly #clock: Clock;
  readonly #action: () => void;
  #timer: Timer | undefined;
  #at = Infinity;

  /** The action may be run early, which is cheaper than a new timer for each packet. */
  constructor(clock: Clock, action: () => void) {
    this.#clock = clock;
    this.#action = action;
  }

  /** `Infinity` turns it off. */
  set(deadline: number): void {
    const now = this.#clock.now();
    const at = Math.max(deadline, now);
    if (at >= this.#at && at !== Infinity) return;
    this.#timer?.cancel();
    this.#at = at;
    if (at === Infinity) return;
    this.#timer = this.#clock.after(at - now, () => {
      this.#at = Infinity;
      this.#action();
    });
  }
}

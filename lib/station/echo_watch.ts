import type { Clock, Timer } from "../base/clock.ts";
import type { AirQueue } from "../ax25/link/air_queue.ts";

/** Follows a TNC's ACKMODE confirmations of sent frames, and times out those that never come. */
export class EchoWatch {
  readonly #air: AirQueue;
  readonly #clock: Clock;
  readonly #onLost: () => void;
  #timer: Timer | undefined;
  #stopped = false;

  constructor(air: AirQueue, clock: Clock, onLost: () => void) {
    this.#air = air;
    this.#clock = clock;
    this.#onLost = onLost;
  }

  /** Notes a frame that went to the TNC, and gives the function to call when it is confirmed. */
  expect(length: number, timeout: number): () => void {
    const held = this.#air.hold(length);
    if (!this.#timer) this.#restart(timeout);
    return (): void => {
      if (this.#air.release(held, this.#clock.now())) this.#restart(timeout);
    };
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.cancel();
    // Links of other ports may send through this one, and their timers wait for these frames.
    const newest = this.#air.newestHeld;
    if (newest) this.#air.release(newest, this.#clock.now());
  }

  /**
   * Some TNCs confirm only after a whole transmission, so the wait allows for all that they hold.
   */
  #restart(timeout: number): void {
    this.#timer?.cancel();
    this.#timer = undefined;
    const newest = this.#air.newestHeld;
    if (!newest || this.#stopped) return;
    this.#timer = this.#clock.after(timeout + this.#air.remaining(this.#clock.now()), () => {
      this.#air.release(newest, this.#clock.now());
      this.#restart(timeout);
      this.#onLost();
    });
  }
}

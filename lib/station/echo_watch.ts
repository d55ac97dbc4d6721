import type { Clock, Timer } from "../base/clock.ts";
import type { AirQueue } from "../ax25/link/air_queue.ts";

/** Passes a TNC's word that frames have left on to its queue, and does without it in the end. */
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

  /** Notes a frame that is handed over, and gives what to call once it has left. */
  expect(length: number, patience: number): () => void {
    const held = this.#air.hold(length);
    if (!this.#timer) this.#restart(patience);
    return (): void => {
      if (this.#air.release(held, this.#clock.now())) this.#restart(patience);
    };
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.cancel();
  }

  /** Some TNCs echo only after a whole transmission, so the wait allows for all that they hold. */
  #restart(patience: number): void {
    this.#timer?.cancel();
    this.#timer = undefined;
    const newest = this.#air.newestHeld;
    if (!newest || this.#stopped) return;
    this.#timer = this.#clock.after(patience + this.#air.remaining(this.#clock.now()), () => {
      this.#air.release(newest, this.#clock.now());
      this.#restart(patience);
      this.#onLost();
    });
  }
}

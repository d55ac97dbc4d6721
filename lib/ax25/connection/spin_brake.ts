import { systemClock } from "../../base/clock.ts";
import { sleep } from "../../base/wait.ts";

const CALLS_PER_PAUSE = 100;
const PAUSE_MS = 250;

/**
 * Slows a loop of calls that settle at once. Such a loop runs on microtasks alone, so no timer or
 * I/O would ever get a turn. The pause is in real time, because it is the processor that it spares.
 */
export class SpinBrake {
  #calls = 0;
  #pause: Promise<void> | undefined;

  /** Counts a call, and gives the pause that it has to wait for, if there is one. */
  count(): Promise<void> | undefined {
    if (!this.#pause && ++this.#calls % CALLS_PER_PAUSE === 0) {
      this.#pause = sleep(systemClock, PAUSE_MS).finally(() => this.#pause = undefined);
    }
    return this.#pause;
  }
}

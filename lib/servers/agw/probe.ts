import type { Clock, Timer } from "../../base/clock.ts";

export const PROBE_INTERVAL = 5000;

/**
 * While a client is made to wait, its socket is not read, and only writing to it shows that it has
 * gone. Without that, all that the system has buffered would still go on the air.
 */
export class Probe implements Disposable {
  readonly #clock: Clock;
  #send: (() => void) | undefined;
  #timer: Timer | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Calls `send` now and then, for as long as one piece of work after another is under way. */
  async during(work: Promise<void>, send: () => void): Promise<void> {
    this.#send = send;
    this.#arm();
    await work.finally(() => this.#send = undefined);
  }

  #arm(): void {
    this.#timer ??= this.#clock.after(PROBE_INTERVAL, () => {
      this.#timer = undefined;
      this.#send?.();
      if (this.#send) this.#arm();
    });
  }

  [Symbol.dispose](): void {
    this.#timer?.cancel();
  }
}

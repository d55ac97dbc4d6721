import type { Clock } from "../../core/clock.ts";
import { sleep } from "../../core/wait.ts";
import { airtime } from "../../link/air_queue.ts";
import type { Port } from "../../station/port.ts";

/** With more airtime than this waiting on a port, a client waits too. */
export const MAX_BACKLOG = 60_000;

/** Keeps clients from giving a port frames faster than its radio can send them. */
export class AirAllowance {
  readonly #clock: Clock;
  /** When each frame that may still wait will have left, in order. */
  readonly #leaving = new WeakMap<Port, number[]>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** An estimate of how many of the clients' frames wait on a port. */
  waiting(port: Port): number {
    return this.#queue(port).length;
  }

  /** Books a frame, and waits for its turn. */
  async take(port: Port, length: number, signal: AbortSignal): Promise<void> {
    const [queue, now] = [this.#queue(port), this.#clock.now()];
    const starts = queue.at(-1) ?? now;
    queue.push(starts + airtime(length, port.settings.bitrate));
    if (starts - now > MAX_BACKLOG) await sleep(this.#clock, starts - now - MAX_BACKLOG, signal);
  }

  #queue(port: Port): number[] {
    const [queue, now] = [this.#leaving.get(port) ?? [], this.#clock.now()];
    while (queue[0] <= now) queue.shift();
    this.#leaving.set(port, queue);
    return queue;
  }
}

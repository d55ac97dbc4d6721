import type { Outbox } from "./outbox.ts";

/** The longest that other stations' traffic holds one wait up. */
const MAX_PAUSE = 60_000;

/** A wait that starts when our frames have left the TNC, and stands still while others send. */
export class AnswerTimer {
  readonly #out: Outbox;
  #leavesAt = Infinity;
  #wait = 0;
  #busyBefore = 0;

  constructor(out: Outbox) {
    this.#out = out;
  }

  get running(): boolean {
    return this.#leavesAt !== Infinity;
  }

  get deadline(): number {
    return this.#leavesAt + this.#pause + this.#wait;
  }

  start(now: number, wait: number): void {
    const { air, route, ticket } = this.#out;
    // Every digipeater sends the frames once more.
    this.#leavesAt = now + air.remaining(now, ticket) * (1 + route.via.length);
    this.#wait = wait;
    this.#busyBefore = air.busy;
  }

  stop(): void {
    this.#leavesAt = Infinity;
  }

  /** How much of the wait has passed. */
  waited(now: number): number {
    return Math.max(0, now - this.#leavesAt - this.#pause);
  }

  get #pause(): number {
    return Math.min(MAX_PAUSE, this.#out.air.busy - this.#busyBefore);
  }
}

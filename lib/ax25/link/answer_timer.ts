import type { Outbox } from "./outbox.ts";

/** The longest that other stations' traffic holds one wait up. */
const MAX_PAUSE = 300_000;

/** A wait that starts when our frames have left the TNC, and stands still while others send. */
export class AnswerTimer {
  readonly #out: Outbox;
  #leavesAt = Infinity;
  #wait = 0;
  #busyBefore = 0;
  /** What the digipeaters add, each of whom sends the frames once more. */
  #relayTime = 0;
  /** Whether the TNC has yet to confirm our frames. */
  #isHeld = false;

  constructor(out: Outbox) {
    this.#out = out;
  }

  get running(): boolean {
    return this.#leavesAt !== Infinity;
  }

  get deadline(): number {
    // While the TNC holds our frames, the deadline keeps moving, so that its echo need wake no timer.
    if (this.#isHeld) return this.#out.air.time + this.#wait;
    const unpaused = this.#leavesAt + this.#wait;
    const { carrierUntil } = this.#out.air;
    return Math.max(unpaused + this.#pause, Math.min(unpaused + MAX_PAUSE, carrierUntil));
  }

  start(now: number, wait: number): void {
    const { air, route, ticket } = this.#out;
    const ahead = air.remaining(now, ticket);
    this.#relayTime = ahead * route.via.length;
    this.#leavesAt = now + ahead + this.#relayTime;
    this.#isHeld = !!air.radio.confirms && ahead > 0;
    air.watch(this.#left, this.#isHeld ? ticket : undefined);
    this.#wait = wait;
    this.#busyBefore = air.busy;
  }

  stop(): void {
    this.#leavesAt = Infinity;
    this.#isHeld = false;
    this.#out.air.watch(this.#left);
  }

  /** How much of the wait has passed. */
  waited(now: number): number {
    return this.#isHeld ? 0 : Math.max(0, now - this.#leavesAt - this.#pause);
  }

  readonly #left = (time: number): void => {
    this.#isHeld = false;
    this.#leavesAt = time + this.#relayTime;
    this.#busyBefore = this.#out.air.busy;
  };

  get #pause(): number {
    return Math.min(MAX_PAUSE, this.#out.air.busy - this.#busyBefore);
  }
}

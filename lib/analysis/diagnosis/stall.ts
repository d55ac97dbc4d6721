import type { Party } from "./party.ts";
import { type Moment, otherSide, type Side } from "./sighting.ts";

/** How many answered polls without progress make a stall, and how many from each end if unanswered. */
const [LEAST_ROUNDS, LEAST_EACH] = [6, 5];
/** Polls that are further apart, with nothing to deliver, only keep an idle link alive. */
const KEEP_ALIVE = 20_000;
/** A shorter run is of polls that queued up in a TNC. */
const LEAST_DURATION = 10_000;

/** A stretch of nothing but polls and their answers. */
export interface Stall {
  /** The end that is held up. */
  readonly side: Side;
  /** Its peer is `busy`, its data is `unacknowledged`, or it polls with nothing seen to be `due`. */
  readonly cause: "busy" | "unacknowledged" | "due";
  readonly polls: number;
  readonly answers: number;
  readonly outstanding: number;
  readonly duration: number | undefined;
}

/** Watches for the longest stall of a connection. */
export class StallWatch {
  worst: Stall | undefined;
  #polls = [0, 0];
  #rounds = [0, 0];
  #since: number | undefined;

  /** Notes data, or an acknowledgement that is news. */
  progress(): void {
    this.#polls[0] =
      this.#polls[1] =
      this.#rounds[0] =
      this.#rounds[1] =
        0;
    this.#since = undefined;
  }

  answered(asker: Side): void {
    if (this.#polls[asker] > 0) this.#rounds[asker]++;
  }

  /** Notes a poll without data, and tells whether it belongs to a stall. */
  polled(side: Side, parties: readonly Party[], when: Moment | undefined): boolean {
    const own = ++this.#polls[side];
    this.#since ??= when?.time;
    if (this.#rounds[side] < LEAST_ROUNDS && Math.min(...this.#polls) < LEAST_EACH) return false;
    const duration = when && this.#since !== undefined ? when.time - this.#since : undefined;
    if (duration !== undefined && duration < LEAST_DURATION) return false;
    const { outstanding } = parties[side].flow;
    const { busy } = parties[otherSide(side)];
    const hurried = duration !== undefined && duration / (own - 1) < KEEP_ALIVE;
    if (!busy && outstanding === 0 && !hurried) return false;

    const [polls, answers] = [this.#polls, this.#rounds].map(([a, b]) => a + b);
    const cause = busy ? "busy" : outstanding > 0 ? "unacknowledged" : "due";
    if (polls > (this.worst?.polls ?? 0)) {
      this.worst = { side, cause, polls, answers, outstanding, duration };
    }
    return true;
  }
}

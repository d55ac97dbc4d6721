import type { Endpoint } from "./endpoint.ts";
import { type FrameTime, otherSide, type Side } from "./observed_frame.ts";

/** This many answered polls without progress make a stall. */
const MIN_ANSWERED_POLLS = 6;
/** So do this many polls from each end, answered or not. */
const MIN_POLLS_EACH_WAY = 5;
/** Polls that are further apart, with nothing to deliver, only keep an idle link alive. */
const MIN_KEEP_ALIVE_MS = 20_000;
/** A shorter run of polls only shows that they queued up in a TNC. */
const MIN_STALL_MS = 10_000;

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
export class StallDetector {
  worst: Stall | undefined;
  #polls = [0, 0];
  #rounds = [0, 0];
  #since: number | undefined;

  /** Notes data, or the acknowledgement of new data. */
  progress(): void {
    this.#polls[0] = this.#polls[1] = 0;
    this.#rounds[0] = this.#rounds[1] = 0;
    this.#since = undefined;
  }

  answered(asker: Side): void {
    if (this.#polls[asker] > 0) this.#rounds[asker]++;
  }

  /** Notes a poll without data, and tells whether it belongs to a stall. */
  polled(side: Side, endpoints: readonly Endpoint[], when: FrameTime | undefined): boolean {
    const own = ++this.#polls[side];
    this.#since ??= when?.time;
    if (this.#rounds[side] < MIN_ANSWERED_POLLS && Math.min(...this.#polls) < MIN_POLLS_EACH_WAY) {
      return false;
    }
    const duration = when && this.#since !== undefined ? when.time - this.#since : undefined;
    if (duration !== undefined && duration < MIN_STALL_MS) return false;
    const { outstanding } = endpoints[side].flow;
    const { busy } = endpoints[otherSide(side)];
    const hurried = duration !== undefined && duration / (own - 1) < MIN_KEEP_ALIVE_MS;
    if (!busy && outstanding === 0 && !hurried) return false;

    const [polls, answers] = [this.#polls, this.#rounds].map(([a, b]) => a + b);
    const cause = busy ? "busy" : outstanding > 0 ? "unacknowledged" : "due";
    if (polls > (this.worst?.polls ?? 0)) {
      this.worst = { side, cause, polls, answers, outstanding, duration };
    }
    return true;
  }
}

import { ByteQueue } from "../../base/byte_queue.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import type { ConnectionInput } from "../../ax25/connection/connection_tap.ts";

/** A caller that sends this much without an answer does not depend on answers. */
const MAX_HELD_BYTES = 32 * 1024;
/** Traffic has stopped when it falls below this share of what it was. */
const QUIET_SHARE = 1 / 8;

const LF = 0x0a;
const CR = 0x0d;

function isLineEnd(byte: number): boolean {
  return byte === CR || byte === LF;
}

/**
 * - `independent`: the traffic went on, or the caller waits for a whole answer as no echo does.
 * - `dependent`: the traffic stopped with the answers.
 * - `line-by-line`: the same, but with a single line under way, as when a script polls.
 */
export type HoldResult = "independent" | "dependent" | "line-by-line";

export interface HoldPlan {
  /** The length of one period of watching, in milliseconds. */
  readonly period: number;
  /** After this many periods with traffic, the caller is independent. */
  readonly periods: number;
  /** Bytes a millisecond before the hold, both directions together. */
  readonly rate: number;
  /** Whether the app sends back what it gets. */
  readonly isEcho: boolean;
  /** Whether the caller has yet to confirm some output. */
  isSending(): boolean;
}

/**
 * Keeps input from an app for a while, to see whether the traffic depends on the app's answers.
 * Nothing is lost or changed. An echo then gets all but the last byte: another echo returns that at
 * once, while a program that checks its echo block by block waits for the rest.
 */
export class InputHold {
  readonly #clock: Clock;
  readonly #input: ConnectionInput;
  readonly #plan: HoldPlan;
  readonly #done: (result: HoldResult) => void;
  readonly #held = new ByteQueue();
  #timer: Timer | undefined;
  /** Bytes in this period, both directions together. */
  #traffic = 0;
  #isProbing = false;

  constructor(
    clock: Clock,
    input: ConnectionInput,
    plan: HoldPlan,
    done: (result: HoldResult) => void,
  ) {
    this.#clock = clock;
    this.#input = input;
    this.#plan = plan;
    this.#done = done;
    this.#watch(plan.periods);
  }

  received(bytes: Uint8Array): void {
    // The input that starts the hold is the answer to the round before it.
    if (this.#held.length > 0) this.#traffic += bytes.length;
    this.#held.push(bytes);
    if (this.#isProbing) this.#finish("dependent");
    else if (this.#held.length >= MAX_HELD_BYTES) this.#finish("independent");
  }

  written(bytes: Uint8Array): void {
    this.#traffic += bytes.length;
  }

  /** Ends the hold, and gives the app all that was held. */
  release(): void {
    this.#timer?.cancel();
    if (this.#held.length > 0) this.#input.deliver(this.#held.take());
  }

  #watch(periodsLeft: number): void {
    const { period, rate } = this.#plan;
    // The caller may be unable to send while earlier answers still fill the channel.
    const isSending = this.#plan.isSending();
    this.#traffic = 0;
    this.#timer = this.#clock.after(period, () => {
      if (this.#traffic > QUIET_SHARE * rate * period) {
        if (periodsLeft > 1) this.#watch(periodsLeft - 1);
        else this.#finish("independent");
      } else if (isSending) this.#watch(periodsLeft);
      else this.#wentQuiet();
    });
  }

  #wentQuiet(): void {
    const held = this.#held.peek();
    const isOneLine = held.findIndex(isLineEnd) >= held.length - 2 &&
      isLineEnd(held[held.length - 1]);
    if (!this.#plan.isEcho || held.length < 2) {
      return this.#finish(isOneLine ? "line-by-line" : "dependent");
    }
    const part = this.#held.take(held.length - 1);
    this.#isProbing = true;
    // An app that reads lines would be silent too, so silence after part of one line proves little.
    this.#timer = this.#clock.after(
      this.#plan.period + part.length / this.#plan.rate,
      () => this.#finish(isOneLine ? "line-by-line" : "independent"),
    );
    this.#input.deliver(part);
  }

  #finish(result: HoldResult): void {
    this.#done(result);
    this.release();
  }
}

// Ends a conversation in which an app and its caller only answer each other.
//
// The traffic is cut into rounds: some input, and what the app writes before the next input. Rounds
// that bring nothing new and follow at once raise a score (suspicion.ts). A transfer of repeated
// bytes does that too, so a full score only starts a test: the input is held back (input_hold.ts).
// A transfer goes on regardless, whereas a loop stops, and starts again with the answers. The
// caller is dropped when that has happened twice in a row and the traffic is still the same.
import type { Clock, Timer } from "../../base/clock.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import {
  type ConnectionInput,
  type ConnectionTap,
  connectionTaps,
} from "../../ax25/connection/connection_tap.ts";
import { Content, type RoundContent } from "./content.ts";
import { InputHold } from "./input_hold.ts";
import { suspicionOf } from "./suspicion.ts";

const MAX_FAILED_HOLDS = 2;
/** After a failed hold the score goes on from here, so that the next comes sooner. */
const SCORE_AFTER_FAILURE = 0.75;
/** A hold watches in periods of this many times the longest round so far, within bounds. */
const PERIOD_ROUNDS = 2;
const MIN_PERIOD_MS = 20_000;
const MAX_PERIOD_MS = 5 * 60_000;
const HOLD_PERIODS = 6;
/** A hold that is passed multiplies the wait for the next, and its greatest length. */
const TRUST_FACTOR = 3;
const MAX_TRUST = 9;
/** How long both ends may wait for the other to read. */
const DEADLOCK_TIMEOUT_MS = 10 * 60_000;
/** How long a caller whose lines a router ignores may go without sending any. */
const IGNORED_TIMEOUT_MS = 2 * 60_000;
const NO_COMMANDS_REASON = "too many lines in a row were no command";

/** What a command router did with a line. */
export type LineOutcome = "command" | "text" | "refused" | "ignored";

interface OpenRound {
  readonly start: number;
  readonly callerDelay: number;
  readonly firstBytes: number;
  answeredAt?: number;
  isValidCommand?: boolean;
}

const guards = new WeakMap<Connection, LoopGuard>();

/** Watches one caller of an app. */
export class LoopGuard implements ConnectionTap {
  readonly #caller: Connection;
  readonly #clock: Clock;
  readonly #log: (message: string) => void;
  readonly #content = new Content();
  #round: OpenRound | undefined;
  /** When the caller had confirmed all output, unless some is unconfirmed. */
  #confirmedAt: number | undefined;
  #score = 0;
  /** The traffic since the score was 0, or since the last hold. */
  #run = { start: 0, longestRound: 0, bytes: 0 };
  #trust = 1;
  #failedHolds = 0;
  #hold: InputHold | undefined;
  #deadlockTimer: Timer | undefined;
  #ignoredTimer: Timer | undefined;

  private constructor(caller: Connection, clock: Clock, log: (message: string) => void) {
    this.#caller = caller;
    this.#clock = clock;
    this.#restart(0);
    this.#log = log;
  }

  /** Guards a connection until it ends. `log` is told whenever the guard steps in, and why. */
  static watch(caller: Connection, clock: Clock, log: (message: string) => void): void {
    if (guards.has(caller)) return;
    const guard = new LoopGuard(caller, clock, log);
    guards.set(caller, guard);
    connectionTaps.set(caller, guard);
  }

  /**
   * Puts an in-memory connection under the guard of its real caller, which sees the link's timing.
   */
  static share(caller: Connection, inner: Connection): void {
    const guard = guards.get(caller);
    if (guard) guards.set(inner, guard);
  }

  static of(caller: Connection): LoopGuard | undefined {
    return guards.get(caller);
  }

  received(bytes: Uint8Array, input: ConnectionInput): void {
    const now = this.#clock.now();
    if (!this.#hold && this.#caller.state === "connected") {
      if (this.#round?.answeredAt !== undefined) this.#endRound(this.#round, now, input);
      const callerDelay = now - (this.#confirmedAt ?? now);
      if (!this.#hold) this.#round ??= { start: now, callerDelay, firstBytes: bytes.length };
    }
    this.#content.received(bytes);
    this.#run.bytes += bytes.length;
    if (this.#hold) this.#hold.received(bytes);
    else input.deliver(bytes);
    if (input.isBusy() && !this.#deadlockTimer) this.#watchForDeadlock(input);
  }

  written(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (this.#round) this.#round.answeredAt ??= this.#clock.now();
    this.#confirmedAt = undefined;
    this.#content.written(bytes);
    this.#run.bytes += bytes.length;
    this.#hold?.written(bytes);
  }

  progressed(): void {
    if (this.#caller.stats.pending === 0) this.#confirmedAt ??= this.#clock.now();
  }

  ending(): void {
    this.#hold?.release();
    this.#hold = undefined;
    this.#deadlockTimer?.cancel();
    this.#ignoredTimer?.cancel();
  }

  /** Records how a command router classed a line, which is better evidence than the bytes. */
  routed(outcome: LineOutcome): void {
    if (this.#round) {
      this.#round.isValidCommand = outcome === "command" && this.#round.isValidCommand !== false;
    }
    const wasIgnored = this.#ignoredTimer !== undefined;
    this.#ignoredTimer?.cancel();
    this.#ignoredTimer = undefined;
    if (outcome !== "ignored" || this.#caller.state !== "connected") return;
    if (!wasIgnored) this.#log(`stopped answering ${this.#caller.remote}: ${NO_COMMANDS_REASON}`);
    this.#ignoredTimer = this.#clock.after(
      IGNORED_TIMEOUT_MS,
      () => this.#drop(NO_COMMANDS_REASON),
    );
  }

  #endRound(round: OpenRound, now: number, input: ConnectionInput): void {
    const { start, callerDelay, firstBytes, answeredAt = now, isValidCommand = false } = round;
    const content = this.#content.endRound();
    const times = { duration: now - start, callerDelay, appDelay: answeredAt - start };
    this.#round = undefined;
    this.#run.longestRound = Math.max(this.#run.longestRound, times.duration);
    this.#score += suspicionOf({ ...content, ...times, firstBytes, isValidCommand }) / this.#trust;
    if (this.#score <= 0) {
      this.#failedHolds = 0;
      this.#restart(0);
    } else if (this.#score < 1) {
      return;
    } else if (this.#failedHolds < MAX_FAILED_HOLDS) {
      this.#startHold(input, content);
    } else {
      this.#drop(
        content.isReflected
          ? "a loop, in which the caller keeps sending the app's own lines back"
          : "a loop, in which both ends keep answering each other with nothing new",
      );
    }
  }

  #restart(score: number): void {
    this.#score = score;
    this.#run = { start: this.#clock.now(), longestRound: 0, bytes: 0 };
  }

  #startHold(input: ConnectionInput, { isEchoed, isReflected }: RoundContent): void {
    const { start, longestRound, bytes } = this.#run;
    const time = Math.max(1, this.#clock.now() - start);
    const plan = {
      period: Math.min(MAX_PERIOD_MS, Math.max(MIN_PERIOD_MS, PERIOD_ROUNDS * longestRound)),
      periods: HOLD_PERIODS * this.#trust,
      rate: bytes / time,
      isEcho: isEchoed,
      isSending: (): boolean => this.#caller.stats.pending > 0,
    };
    this.#hold = new InputHold(this.#clock, input, plan, (result) => {
      const mayBePolling = result === "line-by-line" && !isReflected;
      this.#holdEnded(result === "independent", mayBePolling);
    });
  }

  /** A polling script fails a hold just as a loop does, so it gets much longer before the next. */
  #holdEnded(passed: boolean, mayBePolling: boolean): void {
    const isTrusted = passed || mayBePolling;
    this.#hold = undefined;
    this.#failedHolds = passed ? 0 : this.#failedHolds + 1;
    if (isTrusted) this.#trust = Math.min(MAX_TRUST, TRUST_FACTOR * this.#trust);
    this.#restart(isTrusted ? 0 : SCORE_AFTER_FAILURE);
    this.#round = { start: this.#clock.now(), callerDelay: 0, firstBytes: 0 };
  }

  /** If replies are longer than their input, both ends fill their buffers and poll for ever. */
  #watchForDeadlock(input: ConnectionInput): void {
    if (this.#caller.state === "closed") return;
    const before = this.#caller.stats;
    this.#deadlockTimer = this.#clock.after(DEADLOCK_TIMEOUT_MS, () => {
      this.#deadlockTimer = undefined;
      if (!input.isBusy()) return;
      const { delivered, received } = this.#caller.stats;
      if (before.pending > 0 && delivered === before.delivered && received === before.received) {
        this.#drop("each end has stopped reading until the other does");
      } else this.#watchForDeadlock(input);
    });
  }

  /** It sends no last line, since the caller would answer that too, and may not be reading. */
  #drop(reason: string): void {
    if (this.#caller.state === "closed") return;
    this.#log(`hung up on ${this.#caller.remote}: ${reason}`);
    this.#caller.abort();
  }
}

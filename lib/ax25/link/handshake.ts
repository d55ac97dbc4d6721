import { AnswerTimer } from "./answer_timer.ts";
import type { LinkParts } from "./parts.ts";

/** Repeats a SABM, SABME or DISC until it is answered or its tries are used up (6.3.1, 6.3.4). */
export class Handshake {
  readonly type: "SABM" | "SABME" | "DISC";
  tries = 0;
  firstAt = 0;
  lastAt = 0;

  readonly #parts: LinkParts;
  readonly #timer: AnswerTimer;
  /** Replaces T1 until the next try. */
  #retryAt: number | undefined = -Infinity;
  #busyBefore = 0;

  constructor(parts: LinkParts, type: Handshake["type"]) {
    this.#parts = parts;
    this.type = type;
    this.#timer = new AnswerTimer(parts.out);
  }

  get deadline(): number {
    return this.#retryAt ?? this.#timer.deadline;
  }

  retryAt(time: number): void {
    this.#retryAt = time;
  }

  /** Sends the command if it is due. False means that `maxTries` have gone unanswered. */
  transmit(now: number, maxTries: number = this.#parts.terms.retries): boolean {
    if (now < this.deadline) return true;
    if (this.tries >= maxTries) return false;
    const { out, roundTrip } = this.#parts;
    if (this.tries++ > 0) roundTrip.timedOut();
    else [this.firstAt, this.#busyBefore] = [now, out.air.busy];
    this.lastAt = now;
    out.send({ type: this.type, cr: "command", pf: true }, now);
    this.wait(now);
    return true;
  }

  /** Starts T1 for what has just been sent. */
  wait(now: number): void {
    const { roundTrip, channel } = this.#parts;
    const t1 = roundTrip.t1(false);
    this.#retryAt = undefined;
    this.#timer.start(now, t1 + channel.retryDelay(t1, this.tries - 1, now));
  }

  /** Learns the round trip from an answer. `isCertain` says that no earlier command can have drawn it. */
  answered(now: number, isCertain: boolean): void {
    const { out, roundTrip } = this.#parts;
    if (this.tries === 1 && isCertain) {
      roundTrip.sample(this.#timer.waited(now));
      roundTrip.answeredWithin(now - this.lastAt);
      out.air.confirm(out.ticket);
    }
  }

  /** The time since the first try in which the channel was free. */
  waited(now: number): number {
    return Math.max(0, now - this.firstAt - (this.#parts.out.air.busy - this.#busyBefore));
  }
}

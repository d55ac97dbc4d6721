import { AnswerTimer } from "./answer_timer.ts";
import type { LinkParts } from "./parts.ts";
import type { Outstanding } from "./send_window.ts";

/** The longest time between polls of a busy peer. */
const MAX_PROBE_INTERVAL = 30_000;

/** T1 and the polls that it guards: knows which final is the answer, and how long answers take. */
export class Checkpoint {
  /** How often T1 has run out since the peer last answered. */
  silences = 0;

  readonly #parts: LinkParts;
  readonly #t1: AnswerTimer;
  /** How many polls are unanswered, and when the latest was handed over. */
  #polls = 0;
  #polledAt = 0;
  #pollTicket = 0;
  /** The airtime that led up to the first of them. */
  #burstLength = 0;
  /** How many answers to polls that no longer matter may still come. */
  #spareFinals = 0;
  /** Whether a final was turned down since T1 last ran out. */
  #doubted = false;
  /** How many of the unanswered polls had an answer that was turned down. */
  #misjudged = 0;

  constructor(parts: LinkParts) {
    this.#parts = parts;
    this.#t1 = new AnswerTimer(parts.out);
  }

  get running(): boolean {
    return this.#t1.running;
  }

  get deadline(): number {
    return this.#t1.deadline;
  }

  get expectsFinal(): boolean {
    return this.#polls > 0;
  }

  /** Notes that the latest frame in the outbox has P. */
  polled(now: number): void {
    if (this.#polls++ === 0) this.#burstLength = this.#parts.out.air.remaining(now);
    this.#polledAt = now;
    this.#pollTicket = this.#parts.out.ticket;
    this.restart(now);
  }

  restart(now: number): void {
    this.#t1.start(now, this.#parts.roundTrip.t1(this.expectsFinal));
  }

  /** Runs T1 for longer each time, while nothing is under way because the peer is busy. */
  pause(now: number, round: number): void {
    const wait = this.#parts.roundTrip.t1(false) * 2 ** round;
    this.#t1.start(now, Math.min(MAX_PROBE_INTERVAL, wait));
  }

  /** Notes that T1 has run out. If nothing followed a final that was doubted, that was the answer. */
  timedOut(): void {
    this.silences++;
    if (this.#doubted) [this.#spareFinals, this.#misjudged] = [0, this.#misjudged + 1];
    this.#doubted = false;
  }

  /** Stops T1, unless a poll is unanswered. */
  relax(): void {
    if (!this.expectsFinal) this.#t1.stop();
  }

  /** Takes a frame that acknowledged `done`, and tells whether it is the answer to our poll. */
  take(done: readonly Outstanding[], final: boolean, now: number): boolean {
    const { window, out } = this.#parts;
    const newest = done.at(-1);
    const answered = final && this.#isAnswer(newest, now);
    const allDone = newest !== undefined && window.frames.length === 0;
    for (const frame of done) if (frame.sends === 1) out.air.confirm(frame.ticket);

    // Only what was sent once has an answer that is beyond doubt.
    if (answered && this.#polls === 1) {
      out.air.confirm(this.#pollTicket);
      this.#sample(this.#t1.waited(now), now - this.#polledAt);
    } else if (allDone && !final && newest.sends === 1) {
      const whole = now - newest.sentAt;
      const sinceLeft = Math.max(0, whole - out.airtime(newest.info.length));
      this.#sample(this.silences > 0 ? sinceLeft : this.#t1.waited(now), whole);
    }

    if (answered || newest) this.silences = 0;
    if (answered || allDone) {
      this.#spareFinals = Math.max(0, this.#polls - this.#misjudged - Number(answered));
      [this.#polls, this.#misjudged, this.#doubted] = [0, 0, false];
      this.#t1.stop();
    }
    if (!answered && newest && !allDone) this.restart(now);
    return answered;
  }

  #sample(waited: number, sinceHandedOver: number): void {
    const { roundTrip, out } = this.#parts;
    roundTrip.sample(waited);
    roundTrip.answeredWithin(Math.min(sinceHandedOver, waited + out.air.txdelay));
  }

  /** Polls that queued up each draw a final, and only one of those may cause a resend. */
  #isAnswer(newest: Outstanding | undefined, now: number): boolean {
    const { roundTrip, out } = this.#parts;
    const ahead = out.air.remaining(now, this.#pollTicket);
    // Doubting the answer once costs T1 at worst, and believing a spare one may cost the whole burst.
    const costly = !newest && this.#burstLength > roundTrip.t1(true);
    // The channel may be faster than `bitrate` says, so progress counts for more than the estimate.
    const early = this.#spareFinals > 0
      ? costly || ahead > 0 && !(newest?.sends === 1 && newest.sentAt === this.#polledAt)
      : ahead > out.air.txdelay + out.airtime(0) && !newest && this.silences === 0;
    if (this.expectsFinal && !early && !roundTrip.isTooSoon(now - this.#polledAt)) return true;
    this.#spareFinals = Math.max(0, this.#spareFinals - 1);
    this.#doubted = this.expectsFinal;
    if (ahead === 0) this.#burstLength = 0;
    return false;
  }
}

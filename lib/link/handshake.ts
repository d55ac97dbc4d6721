import { AnswerTimer } from "./answer_timer.ts";
import type { LinkParts } from "./parts.ts";

/** v2.2 has no fallback on silence. Dire Wolf changes after a third of N2 too. */
const SHARE_BEFORE_FALLBACK = 1 / 3;

/** Repeats a SABM, SABME or DISC until it is answered, at most N2 times. */
export class Handshake {
  /** Whether a SABM is to follow if this SABME fails. */
  fallsBack: boolean;

  readonly #parts: LinkParts;
  readonly #type: "SABM" | "SABME" | "DISC";
  readonly #timer: AnswerTimer;
  #tries = 0;
  #firstAt = 0;
  #lastAt = 0;

  constructor(parts: LinkParts, type: "SABM" | "SABME" | "DISC", fallsBack: boolean = false) {
    this.#parts = parts;
    this.#type = type;
    this.fallsBack = fallsBack;
    this.#timer = new AnswerTimer(parts.out);
  }

  get started(): boolean {
    return this.#tries > 0;
  }

  /** Whether the command went out more than once, so that a second answer may still come. */
  get repeated(): boolean {
    return this.#tries > 1;
  }

  get deadline(): number {
    return this.started ? this.#timer.deadline : -Infinity;
  }

  /** Sends the command if it is due. False means that the tries are used up. */
  transmit(now: number): boolean {
    if (now < this.deadline) return true;
    const { out, terms, roundTrip } = this.#parts;
    const limit = Math.floor(terms.retries * (this.fallsBack ? SHARE_BEFORE_FALLBACK : 1));
    if (this.#tries >= Math.max(1, limit)) return false;
    if (this.#tries++ === 0) this.#firstAt = now;
    else roundTrip.timedOut();
    this.#lastAt = now;
    out.send({ type: this.#type, cr: "command", pf: true }, now);
    this.#timer.start(now, roundTrip.t1(false));
    return true;
  }

  /** Takes an answer. False means that it came too soon, and is a late one to something earlier. */
  answered(now: number): boolean {
    const { out, roundTrip } = this.#parts;
    if (!this.started || roundTrip.isTooSoon(now - this.#firstAt)) return false;
    if (this.#tries === 1) {
      roundTrip.sample(this.#timer.waited(now));
      out.air.confirm(out.ticket);
    }
    roundTrip.answeredWithin(now - this.#lastAt);
    return true;
  }
}

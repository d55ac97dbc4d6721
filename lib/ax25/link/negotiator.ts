import { POLL_FINAL, U_CODES } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import { decodeXid, encodeXid, type Xid } from "../frame/xid.ts";
import { AnswerTimer } from "./answer_timer.ts";
import type { LinkParts } from "./parts.ts";
import { agree, answer, offer } from "./terms.ts";

/** A peer that ignores this many XID commands does not know them. */
const TRIES = 3;

/** Runs the exchange of XID frames on a link that is up (6.3.2). Data does not wait for it. */
export class Negotiator {
  /** Whether the peer has refused the command, and answered no poll since. */
  mayHaveEndedLink = false;

  readonly #parts: LinkParts;
  readonly #timer: AnswerTimer;
  #triesLeft = 0;
  #due = false;
  #unanswered = false;

  constructor(parts: LinkParts) {
    this.#parts = parts;
    this.#timer = new AnswerTimer(parts.out);
  }

  /** Whether our command has had no answer. */
  get unanswered(): boolean {
    return this.#unanswered;
  }

  get deadline(): number {
    if (this.#triesLeft === 0) return Infinity;
    if (this.#due) return -Infinity;
    // While data is under way, the answer to its poll shows whether the command was lost.
    return this.#parts.window.frames.length > 0 ? Infinity : this.#timer.deadline;
  }

  start(): void {
    this.#triesLeft = TRIES;
    this.#due = true;
  }

  /** Notes a DM or FRMR. `isPrompt` says that it came in time to be the answer to the command. */
  refused(isPrompt: boolean): void {
    this.#stop();
    this.mayHaveEndedLink = isPrompt;
  }

  /** Sends the command if it is due. Call {@link wait} once the rest of the burst is out too. */
  transmit(now: number): void {
    if (now < this.deadline) return;
    const { out, terms, settings } = this.#parts;
    const info = encodeXid(offer(terms.modulo, settings));
    out.send({ type: "XID", cr: "command", pf: true, info }, now);
    this.#triesLeft--;
    this.#due = false;
    this.#unanswered = true;
  }

  /** Starts the wait for the response, which can come only after all that we have queued. */
  wait(now: number): void {
    if (this.#unanswered) this.#timer.start(now, this.#parts.roundTrip.t1(false));
  }

  /** Notes that the peer answered something sent after the command, which therefore was lost. */
  commandWasLost(): void {
    this.#due = this.#unanswered;
    this.mayHaveEndedLink = false;
  }

  take(frame: Frame, now: number): void {
    const theirs = decodeXid(frame.info);
    const isResponse = frame.cr === "response";
    if (!theirs || isResponse && !this.#unanswered) return;
    this.adopt(theirs);
    if (isResponse) return this.#stop();
    const { out, terms, settings } = this.#parts;
    const info = encodeXid(answer(terms, theirs, settings));
    out.send({ type: "XID", cr: "response", pf: frame.pf, info }, now);
  }

  adopt(theirs: Xid): void {
    const parts = this.#parts;
    parts.terms = agree(parts.terms, theirs, parts.settings);
    parts.roundTrip.raiseTo(parts.terms.t1);
  }

  #stop(): void {
    this.#triesLeft = 0;
    this.#unanswered = false;
  }
}

/** Whether a FRMR is about an XID. */
export function rejectsXid({ info }: Frame): boolean {
  return (info[0] & ~POLL_FINAL) === U_CODES.XID;
}

import type { FrameType } from "../../ax25/frame/control.ts";
import type { Endpoint } from "./endpoint.ts";
import { type FrameTime, type ObservedFrame, otherSide, type Side } from "./observed_frame.ts";
import type { ConnectionState } from "./views.ts";

/** After this much silence, a link that was being set up or closed is over. */
const SETUP_SILENCE_MS = 120_000;
/** The same for a link that is open. */
const OPEN_SILENCE_MS = 3_600_000;
/** How many unanswered polls show that a link was given up, not closed. */
const MAX_UNANSWERED_POLLS = 4;
/** Two answers further apart than this are to different calls, of which we missed one. */
const MAX_ANSWER_GAP_MS = 10_000;

/** Follows a connection's state from its set-up to its end. Side 0 is the caller. */
export class Lifecycle {
  state: ConnectionState = "calling";
  endedBy: Side | undefined;
  version: "2.0" | "2.2" | undefined;
  partial = false;
  last: number | undefined;

  readonly calls = { SABM: 0, SABME: 0 };
  /** From the first call to the last. */
  callingTime: number | undefined;
  /** How many UAs the called station sent. */
  acceptances = 0;
  /** How many of them the caller followed with another SABM or SABME. */
  ignored = 0;
  /** The answer to a SABME, if it was not UA. */
  sabmeRefusal: "DM" | "FRMR" | undefined;
  /** Whether the caller has shown that it knows the link to be up. */
  confirmed = false;
  /** Whether a repeat of its call was answered after that. */
  answeredLate = false;

  readonly #endpoints: readonly Endpoint[];
  #call: "SABM" | "SABME" | undefined;
  #firstCall: number | undefined;
  /** The answer to the latest call. */
  #answer: FrameType | undefined;
  /** The frame that ended the link. UA stands for a DISC or SABM that we missed. */
  #ending: FrameType | undefined;
  #endingAnswered = false;

  constructor(endpoints: readonly Endpoint[], accepted: boolean) {
    this.#endpoints = endpoints;
    if (accepted) this.#accepted(1, false);
  }

  /** Whether it has ended beyond doubt. */
  get over(): boolean {
    return this.#ending !== undefined && this.#ending !== "UA";
  }

  /** Whether a frame belongs to this connection, and not to the next of the same two stations. */
  includes({ frame: { type, cr }, when }: ObservedFrame, side: Side): boolean {
    const silence = Math.abs((when?.time ?? NaN) - (this.last ?? NaN));
    const open = this.state === "open";
    if (silence > (open && this.confirmed ? OPEN_SILENCE_MS : SETUP_SILENCE_MS)) return false;
    if (type === "SABM" || type === "SABME") {
      if (this.state === "refused") return type === "SABM" && this.#call === "SABME";
      return this.state === "calling" || open && !this.confirmed;
    }
    if (!this.#ending) return true;
    if (type === "XID") return cr !== "command" || !this.#endingAnswered;
    if (type !== "I" && type !== "UA" && this.#ending !== "UA") return true;
    if (!this.#endpoints[otherSide(side)].heard) {
      return this.#ending === "DISC" && !this.#endingAnswered &&
        (type === "I" || side !== this.endedBy);
    }
    return type !== "I" || !this.#endingAnswered;
  }

  /**
   * Notes that the same two stations have started another connection. True means that the UA which
   * seemed to answer a DISC in fact accepted the new call.
   */
  superseded({ frame: { type, ns, nr }, when }: ObservedFrame, side: Side): boolean {
    const calledAgain = this.#ending === "UA" && ns === 0 && nr === 0 && side !== this.endedBy;
    this.state = calledAgain ? "reset" : this.stateAt(when?.time);
    if (this.state === "calling") this.state = "no-answer";
    if (this.state === "open") {
      if (type !== "SABM" && type !== "SABME") this.state = "silent";
      else [this.state, this.endedBy] = ["reset", side];
    }
    return calledAgain;
  }

  stateAt(now: number | undefined): ConnectionState {
    const silence = (now ?? NaN) - (this.last ?? NaN);
    if (!(silence > SETUP_SILENCE_MS)) return this.state;
    if (this.state === "calling") return "no-answer";
    if (this.state !== "open") return this.state;
    if (this.#isGivenUp(0) || this.#isGivenUp(1)) return "lost";
    return silence > OPEN_SILENCE_MS || this.ignored > 0 && !this.confirmed ? "silent" : "open";
  }

  called(type: "SABM" | "SABME", when: FrameTime | undefined): void {
    this.#firstCall ??= when?.time;
    if (when && this.#firstCall !== undefined) this.callingTime = when.time - this.#firstCall;
    this.calls[type]++;
    if (this.#answer === "UA") this.ignored++;
    if (this.state === "refused") this.#resume("calling");
    this.#call = type;
    this.#answer = undefined;
  }

  /** Takes a UA, DM or FRMR, and tells whether it contradicts the answer before it. */
  answered({ frame: { type, pf }, when }: ObservedFrame, side: Side, asked: boolean): boolean {
    if (this.#ending === "DISC") {
      this.#endingAnswered ||= side !== this.endedBy;
      return false;
    }
    const soon = this.#isSoon(when);
    // A DM without F gives a link up. After a refused SABME, a UA may be for a SABM that was missed.
    const contradicts = side === 1 && this.#call !== undefined && !this.confirmed && soon &&
      (type === "DM" ? pf && this.#answer === "UA" : type === "UA" && this.#answer === "DM") &&
      !(type === "UA" && this.#call === "SABME");
    if (type === "UA") this.#accepted(side, asked);
    else if (this.state === "calling") {
      if (this.#call === "SABME") this.sabmeRefusal = type === "DM" ? "DM" : "FRMR";
      if (this.#call || !this.#endpoints[0].heard) this.#end("refused", side, type);
    } else if (this.state === "open") this.#end(type === "DM" ? "lost" : "reset", side, type);
    if (side === 1) this.#answer = type;
    return contradicts;
  }

  disconnected(side: Side): void {
    if (this.#ending === "DISC") return;
    if (this.state === "calling") this.partial = this.#call === undefined;
    if (this.#ending) this.#ending = "DISC";
    else if (this.state === "calling" && this.#call) this.#end("no-answer", side, "DISC");
    else this.#end(this.#isGivenUp(side) ? "lost" : "closed", side, "DISC");
  }

  /** Takes an I or S frame, and tells whether its sender has just said that there is no link. */
  carried({ frame: { nr }, when }: ObservedFrame, side: Side): boolean {
    const wasUp = this.state === "lost" && this.#isSoon(when);
    this.confirmed ||= side === 0 || nr !== 0;
    const revived = this.#ending === "DM" && this.endedBy === side;
    if (this.state === "calling") this.partial = this.#call === undefined;
    if (this.state === "calling" || this.#ending === "UA" || revived) this.#open();
    return revived && wasUp && this.#endpoints[otherSide(side)].heard;
  }

  #accepted(side: Side, asked: boolean): void {
    if (!this.confirmed) {
      this.acceptances++;
      this.#open();
      return;
    }
    for (const { flow } of this.#endpoints) flow.opened(!asked);
    this.answeredLate ||= asked && side === 1;
    if (!asked && !this.#ending) this.#end("closed", otherSide(side), "UA");
  }

  #open(): void {
    this.#resume("open");
    if (this.partial) return;
    if (this.#call) this.version = this.#call === "SABME" && !this.sabmeRefusal ? "2.2" : "2.0";
    for (const { flow } of this.#endpoints) if (!this.confirmed || flow.top === 0) flow.opened();
  }

  #resume(state: ConnectionState): void {
    this.state = state;
    this.endedBy = this.#ending = undefined;
  }

  #end(state: ConnectionState, side: Side, ending: FrameType): void {
    this.state = state;
    this.endedBy = side;
    this.#ending = ending;
  }

  #isSoon(when: FrameTime | undefined): boolean {
    return !((when?.time ?? NaN) - (this.last ?? NaN) > MAX_ANSWER_GAP_MS);
  }

  #isGivenUp(side: Side): boolean {
    return this.#endpoints[otherSide(side)].heard &&
      this.#endpoints[side].polls.unanswered >= MAX_UNANSWERED_POLLS;
  }
}

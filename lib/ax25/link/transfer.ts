import type { Frame } from "../frame/frame.ts";
import { BurstWatch } from "./burst_watch.ts";
import { Negotiator } from "./negotiator.ts";
import type { LinkParts } from "./parts.ts";
import type { Payload } from "./reassembler.ts";
import { Receiver } from "./receiver.ts";
import { Sender } from "./sender.ts";

/** The longest that a call on a new link is taken for a late copy, while no round trip is known. */
const MAX_CALL_LATENESS = 10_000;

/** A connected link (6.3.3). It holds our frames back until the peer's burst is over. */
export class Transfer {
  readonly receiver: Receiver;
  readonly sender: Sender;
  readonly negotiator: Negotiator;
  /** When data last came, or was acknowledged. */
  activeAt: number;
  /** Whether the peer's call was heard more than once. */
  callWasRepeated = false;

  readonly #parts: LinkParts;
  readonly #burst: BurstWatch;
  #finalDue = false;
  #heardAt: number;
  readonly #connectedAt: number;
  #firstUsedAt: number | undefined;

  constructor(parts: LinkParts, deliver: (payload: Payload) => void, now: number) {
    this.#parts = parts;
    this.receiver = new Receiver(parts, deliver);
    this.sender = new Sender(parts, this.receiver, now);
    this.negotiator = new Negotiator(parts);
    this.#burst = new BurstWatch(parts.out);
    this.#connectedAt = this.#heardAt = this.activeAt = now;
  }

  /** When {@link transmit} next has something to do. */
  get deadline(): number {
    const ours = Math.min(this.sender.deadline, this.negotiator.deadline, this.#t3);
    return Math.min(this.#reportAt, Math.max(ours, this.#turnAt));
  }

  /** Whether data or an acknowledgement has shown that the peer knows the link is up. */
  get isUsed(): boolean {
    return this.#firstUsedAt !== undefined;
  }

  /**
   * Until when a call may be one that was overtaken: by data or, if it `isUpgrade` to modulo 128, by
   * the SABM that replaced it.
   */
  lateCallsUntil(isUpgrade: boolean): number {
    const { guard, roundTrip } = this.#parts;
    const since = this.#firstUsedAt ?? (isUpgrade ? this.#connectedAt : -Infinity);
    if (!guard.reorders) return since + guard.worstRadioLateness;
    // The first use came no sooner than a round trip after our UA.
    const longestTrip = (this.#firstUsedAt ?? Infinity) - this.#connectedAt;
    // On a path that is longer than T1, the caller must have repeated its call.
    const most = this.callWasRepeated || !this.isUsed ? MAX_CALL_LATENESS : roundTrip.t1(false);
    return since + Math.max(guard.allowance, Math.min(longestTrip, most));
  }

  /** Takes an I or S frame. False means that its N(R) is impossible. */
  take(frame: Frame, now: number): boolean {
    const { sender, receiver } = this;
    this.#heardAt = now;
    // Before v2.0 the C bits gave no role, so F can be told from P only by our having polled (6.2).
    const isResponse = frame.cr === "response" ||
      frame.cr === "legacy" && frame.type !== "I" && sender.checkpoint.expectsFinal;
    const { window } = this.#parts;
    const [expected, acknowledged] = [sender.checkpoint.expectsFinal, window.acknowledged];
    if (!sender.take(frame, frame.pf && isResponse && frame.type !== "I", now)) return false;
    if (expected && !sender.checkpoint.expectsFinal) this.negotiator.commandWasLost();
    if (frame.type === "I" || window.acknowledged > acknowledged) {
      this.activeAt = now;
      this.#firstUsedAt ??= now;
    }
    if (frame.type === "I") {
      receiver.take(frame, now);
      this.#burst.heard(frame.info.length, receiver.hasGap, now, this.#parts.settings.t2);
    }
    if (frame.pf && !isResponse) {
      this.#finalDue = true;
      this.#burst.polled(now);
    }
    return true;
  }

  transmit(now: number): void {
    const { sender, receiver, negotiator } = this;
    const { out } = this.#parts;
    const ourTurn = now >= this.#turnAt;
    sender.updateTurn(now);
    if (now >= this.#reportAt) {
      const final = this.#finalDue;
      const ridesOnData = !final && !receiver.needsSFrame && ourTurn && now >= sender.burstAt;
      if (!final && now >= this.#burst.endsAt) this.#burst.endedInSilence();
      this.#finalDue = false;
      if (!ridesOnData) { for (const draft of receiver.report(final)) out.send(draft, now); }
    }
    if (!ourTurn) return;
    const ticket = out.ticket;
    if (now >= this.#t3) sender.askForPoll();
    negotiator.transmit(now);
    sender.transmit(now);
    if (out.ticket !== ticket) negotiator.wait(now);
  }

  /** Sends the acknowledgement that is owed, before hanging up. */
  acknowledgeBeforeHangUp(now: number): void {
    if (!this.#finalDue && !this.receiver.owesResponse) return;
    const nr = this.receiver.acknowledge();
    this.#parts.out.send({ type: "RR", cr: "response", pf: this.#finalDue, nr }, now);
  }

  get #reportAt(): number {
    if (this.#finalDue || this.receiver.isUrgent) return -Infinity;
    return this.receiver.owesResponse ? this.#burst.endsAt : Infinity;
  }

  /** Frames that are handed to the TNC during the peer's burst would carry an out-of-date N(R). */
  get #turnAt(): number {
    const waiting = this.#burst.streaming && this.receiver.owesResponse;
    return waiting ? this.#reportAt : -Infinity;
  }

  /** When an idle link is polled (6.7.1.3). */
  get #t3(): number {
    const { t3 } = this.#parts.settings;
    return t3 > 0 && this.sender.isIdle ? this.#heardAt + t3 : Infinity;
  }
}

import type { Frame } from "../frame/frame.ts";
import { decodeSrejList } from "../frame/srej.ts";
import { planBurst } from "./burst.ts";
import { STREAM_LENGTH } from "./burst_watch.ts";
import { Checkpoint } from "./checkpoint.ts";
import type { LinkParts } from "./parts.ts";
import type { Receiver } from "./receiver.ts";
import type { Outstanding } from "./send_window.ts";
import type { Shape } from "./tuning.ts";

/** A request for a resend is often followed by others, which have about this much data. */
const FOLLOWER_LENGTH = 8;
/** For how many of those to wait, after the answer to our poll and while it is still to come. */
const [FOLLOWERS, FOLLOWERS_BEFORE_ANSWER] = [1.5, 6];
/** Until something is known of the channel, a transmission takes only this share of `burst`. */
const FIRST_BURST_SHARE = 1 / 2;

/**
 * The sending half of a link. It sends a burst that ends in a poll, and the answer tells what the
 * next burst must repeat. This takes the place of the diagrams' timer-recovery state.
 */
export class Sender {
  /** Set when N2 is used up. */
  exhausted = false;
  /** Whether the peer is from before v2.0, and so answers no poll. */
  legacy = false;
  readonly checkpoint: Checkpoint;

  readonly #parts: LinkParts;
  readonly #receiver: Receiver;
  #pollDue = false;
  /** When the frames that are wanted again may go. Infinity while they wait for an answer. */
  #resendAt = Infinity;
  #peerBusy = false;
  #probes = 0;
  #peerSelects = false;
  /** The airtime used since the peer was last heard. */
  #airUsed = 0;

  constructor(parts: LinkParts, receiver: Receiver) {
    this.#parts = parts;
    this.#receiver = receiver;
    this.checkpoint = new Checkpoint(parts);
  }

  get shape(): Shape {
    return this.#parts.tuning.shape(this.#parts.terms, this.#parts.settings, this.#selective);
  }

  /** When {@link transmit} has something to do; Infinity on a link at rest. */
  get deadline(): number {
    if (this.#pollDue || this.#mustProbe) return -Infinity;
    return this.burstAt < Infinity ? this.burstAt : this.checkpoint.deadline;
  }

  /** When I frames may next be sent. */
  get burstAt(): number {
    const { window: { unsent, frames }, out } = this.#parts;
    if (this.#peerBusy) return Infinity;
    if (frames.some((frame) => frame.wanted)) return this.#resendAt;
    if (unsent.length === 0 || this.checkpoint.expectsFinal) return Infinity;
    if (frames.length === 0) return -Infinity;
    const { window, paclen } = this.shape;
    const fits = out.airtime(unsent.nextLength(paclen)) <= this.#airLeft;
    return frames.length < window && fits ? -Infinity : Infinity;
  }

  askForPoll(): void {
    this.#pollDue = true;
  }

  /** Takes the N(R) of an I or S frame, and what an S frame asks. False means it is impossible. */
  take(frame: Frame, final: boolean, now: number): boolean {
    const { window, tuning, roundTrip, out, terms: { modulo } } = this.#parts;
    const { type, nr = 0 } = frame;
    const acknowledges = type !== "SREJ" || frame.pf;
    const offset = window.offsetOf(nr, modulo);
    // A frame that was overtaken on its way is out of date, which is no reason for a reset.
    const mayBeOld = modulo - offset <= Math.min(window.acknowledged, modulo / 2);
    if (offset > window.frames.length) return mayBeOld || !acknowledges;
    // With half the numbers under way, an old N(R) looks like one that acknowledges them all.
    const newest = mayBeOld ? window.frames[offset - 1] : undefined;
    if (newest?.sends === 1 && roundTrip.isTooSoon(now - newest.sentAt)) return true;
    const done = window.acknowledge(acknowledges ? offset : 0);
    for (const each of done) if (each.telling) tuning.observe(each.info.length, false);
    const answered = this.checkpoint.take(done, final, now);
    this.#airUsed = 0;
    if (type === "I") return true;

    const wasBusy = this.#peerBusy;
    if (type !== "SREJ" || answered) this.#peerBusy = type === "RNR";
    if (this.#peerBusy) {
      // What a busy peer throws away says nothing about the channel.
      for (const each of window.frames) each.telling = false;
    } else {
      this.#probes = 0;
    }
    const stale = final && this.checkpoint.expectsFinal;
    if (type === "SREJ") {
      if (!stale) this.#select([nr, ...decodeSrejList(frame.info, modulo)], answered, now);
    } else if (type !== "RNR" && (type === "REJ" && !stale || answered || wasBusy)) {
      for (const each of window.frames) this.#want(each, "presumed", answered, now);
    }
    const followers = this.checkpoint.expectsFinal ? FOLLOWERS_BEFORE_ANSWER : FOLLOWERS;
    this.#resendAt = now + followers * out.airtime(FOLLOWER_LENGTH);
    if (wasBusy && !this.#peerBusy && window.frames.length === 0) this.checkpoint.relax();
    // Whatever the answer left in doubt is asked about again.
    if (window.frames.length > 0 && !this.checkpoint.running && !this.#peerBusy) {
      this.checkpoint.restart(now);
    }
    return true;
  }

  /** Sends what is due: a burst, or a poll. */
  transmit(now: number): void {
    if (this.burstAt === Infinity && now >= this.checkpoint.deadline) this.#timeOut(now);
    if (now >= this.burstAt) this.#sendBurst(now);
    if (this.exhausted) return;
    if (this.#pollDue) {
      this.#pollDue = false;
      this.#parts.out.send(this.#receiver.poll(), now);
      this.checkpoint.polled(now);
    } else if (this.#mustProbe) {
      this.checkpoint.pause(now, this.#probes++);
    }
  }

  get #selective(): boolean {
    return this.#parts.terms.srej || this.#peerSelects;
  }

  /** The RR that ends a pause may be lost, so a busy peer is polled. */
  get #mustProbe(): boolean {
    return this.#peerBusy && this.#parts.window.unacknowledgedBytes > 0 && !this.checkpoint.running;
  }

  get #airLeft(): number {
    const { settings, window } = this.#parts;
    const untried = window.acknowledged === 0 && window.resends === 0;
    return settings.burst * (untried ? FIRST_BURST_SHARE : 1) - this.#airUsed;
  }

  #timeOut(now: number): void {
    const { window, terms, roundTrip } = this.#parts;
    this.checkpoint.timedOut();
    this.exhausted = this.checkpoint.silences > terms.retries;
    if (this.exhausted) return;
    if (!this.#peerBusy) roundTrip.timedOut();
    this.#pollDue = !this.legacy || this.#peerBusy || window.frames.length === 0;
    if (this.#pollDue) return;
    for (const frame of window.frames) frame.wanted = "presumed";
    [this.#resendAt, this.#airUsed] = [now, 0];
  }

  #sendBurst(now: number): void {
    const { window, terms, tuning, out } = this.#parts;
    this.exhausted = window.frames.some((each) => each.wanted && each.vainResends >= terms.retries);
    if (this.exhausted) return;
    this.#learnLosses();
    const [shape, selective] = [this.shape, this.#selective];
    const fresh = !this.checkpoint.expectsFinal;
    const burst = planBurst({ ...shape, airtime: this.#airLeft, fresh, selective }, this.#parts);
    const last = burst[burst.length - 1];
    const repeats = burst.some((frame) => frame.sends > 0);
    // A lone line of text goes unpolled, so that the reply to it can carry the acknowledgement.
    const lone = burst.length === 1 && !repeats && last.info.length < STREAM_LENGTH &&
      window.frames.length < shape.window && window.unsent.length === 0;
    const polls = !lone && !this.legacy;
    // Dire Wolf answers P on a frame that fills a gap with RR, as if no other gap were left.
    this.#pollDue ||= polls && (repeats && selective || tuning.needsOwnPoll(last.info.length));
    const pollsItself = polls && !this.#pollDue;

    burst.forEach((frame, index) => {
      const pf = pollsItself && index === burst.length - 1;
      const [ns, nr] = [frame.number % terms.modulo, this.#receiver.acknowledge()];
      out.send({ type: "I", cr: "command", pf, ns, nr, pid: frame.pid, info: frame.info }, now);
      if (frame.sends++ > 0) window.resends++;
      if (frame.wanted) frame.vainResends++;
      frame.telling = frame.sends === 1 || frame.wanted !== undefined;
      [frame.wanted, frame.sentAt, frame.ticket] = [undefined, now, out.ticket];
      this.#airUsed += out.airtime(frame.info.length);
    });
    this.#resendAt = Infinity;
    if (pollsItself) this.checkpoint.polled(now);
    else this.checkpoint.restart(now);
  }

  /** Tells the tuning what became of the last burst. After a loss under REJ, the rest is unknown. */
  #learnLosses(): void {
    const { window, tuning } = this.#parts;
    if (!window.frames.some((frame) => frame.wanted)) return;
    let known = true;
    for (const frame of window.frames) {
      if (frame.telling && known) tuning.observe(frame.info.length, frame.wanted !== undefined);
      known &&= this.#selective || !frame.wanted;
      frame.telling = false;
    }
  }

  #select(numbers: number[], answered: boolean, now: number): void {
    const { window, terms } = this.#parts;
    this.#peerSelects = true;
    // The peer keeps what came out of order, so what it does not name is not missed.
    for (const frame of window.frames) if (frame.wanted === "presumed") frame.wanted = undefined;
    for (const number of numbers) {
      const frame = window.frames[window.offsetOf(number, terms.modulo)];
      if (frame) this.#want(frame, "asked", answered, now);
    }
  }

  #want(frame: Outstanding, why: "asked" | "presumed", answered: boolean, now: number): void {
    const { roundTrip, out } = this.#parts;
    // A request that crossed with the resend is no news.
    const waits = !answered && out.air.remaining(now, frame.ticket) > 0;
    if (frame.sends > 1 && (waits || roundTrip.isTooSoon(now - frame.sentAt))) return;
    if (frame.wanted !== "asked") frame.wanted = why;
  }
}

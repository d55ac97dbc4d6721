import type { Frame } from "../frame/frame.ts";
import { decodeSrejList } from "../frame/srej.ts";
import { planBurst } from "./burst.ts";
import { STREAM_LENGTH } from "./burst_watch.ts";
import { Checkpoint } from "./checkpoint.ts";
import type { LinkParts } from "./parts.ts";
import type { Receiver } from "./receiver.ts";
import type { Outstanding } from "./send_window.ts";
import { DEFAULT_PACLEN } from "./settings.ts";
import type { Shape } from "./tuning.ts";

/** A request for a resend is often followed by others, which have about this much data. */
const NEXT_REQUEST_LENGTH = 8;
/** For how many more requests to wait after the answer to our poll. */
const REQUESTS_AFTER_ANSWER = 1.5;
/** The same while the answer is still to come. */
const REQUESTS_BEFORE_ANSWER = 6;
/** Until something is known of the channel, a transmission takes only this share of `burst`. */
const FIRST_BURST_SHARE = 1 / 2;
/** The share of `burst` that a transmission takes while other links use the channel. */
const SHARED_BURST_SHARE = 1 / 4;
/** A port that sends a full frame in less time than this has no need of turns. */
const MIN_AIRTIME_FOR_TURNS = 10;
/** On a link that has lost frames before, each poll goes out twice after this many timeouts. */
const TIMEOUTS_BEFORE_DOUBLING = 2;
/** After this many timeouts in a row, the channel may have become slower than it was. */
const TIMEOUTS_BEFORE_DOUBTING_RATE = 3;
/** After one timeout, the peer's poll may still be older than our frames. */
const TIMEOUTS_BEFORE_TRUSTING_POLLS = 2;

/**
 * The sending half of a link (6.4). It sends a burst that ends in a poll, and the answer tells what
 * the next burst must repeat. This takes the place of the diagrams' timer-recovery state.
 */
export class Sender {
  /** Set when N2 is used up. */
  exhausted = false;
  /** Whether the peer is from before v2.0, and so answers no poll. */
  legacy = false;
  readonly checkpoint: Checkpoint;

  readonly #parts: LinkParts;
  readonly #receiver: Receiver;
  /** When a poll is to go in a frame of its own. */
  #pollAt = Infinity;
  /** When the frames that are wanted again may go. Infinity while they wait for an answer. */
  #resendAt = Infinity;
  #peerBusy = false;
  #probes = 0;
  #peerSelects = false;
  /** The airtime used since the peer was last heard. */
  #airUsed = 0;
  /** Whether data was left waiting after the latest burst. */
  #backlogged = false;
  /** The latest time that the sender has been told of. */
  #now: number;

  constructor(parts: LinkParts, receiver: Receiver, now: number) {
    this.#parts = parts;
    this.#receiver = receiver;
    this.#now = now;
    this.checkpoint = new Checkpoint(parts);
  }

  get shape(): Shape {
    return this.#parts.tuning.shape(this.#parts.terms, this.#parts.settings, this.#selective);
  }

  /** When {@link transmit} has something to do. */
  get deadline(): number {
    if (this.#mustProbe) return -Infinity;
    const readyAt = this.#readyAt;
    const next = readyAt < Infinity ? this.#afterTurn(readyAt) : this.checkpoint.deadline;
    return Math.min(this.#pollAt, next);
  }

  /** Whether nothing is under way or waits to be sent. */
  get isIdle(): boolean {
    return this.deadline === Infinity && this.#readyAt === Infinity;
  }

  /** When I frames may next be sent. */
  get burstAt(): number {
    return this.#afterTurn(this.#readyAt);
  }

  askForPoll(at: number = -Infinity): void {
    this.#pollAt = Math.min(this.#pollAt, at);
  }

  /** Joins the queue for the channel if a burst is ready, and leaves it if none is. */
  updateTurn(now: number): void {
    this.#now = now;
    const { channel } = this.#parts;
    const { access } = channel;
    const isReady = this.#readyAt <= now && this.#needsTurn;
    if (isReady) access.request(channel, !this.#backlogged);
    else if (!access.holds(channel) || !this.checkpoint.running) access.withdraw(channel, now);
  }

  /** Takes the N(R) of an I or S frame, and what an S frame asks. False means it is impossible (6.4.6). */
  take(frame: Frame, final: boolean, now: number): boolean {
    const { window, tuning, guard, channel, terms: { modulo } } = this.#parts;
    const { type, nr = 0 } = frame;
    this.#now = now;
    // Only an SREJ with F acknowledges (4.3.2.4).
    const acknowledges = type !== "SREJ" || frame.pf;
    const offset = window.offsetOf(nr, modulo);
    if (offset > window.frames.length) return !acknowledges || this.#takeLate(nr, offset, now);
    const newest = acknowledges ? window.frames[offset - 1] : undefined;
    const doubtfulUntil = newest ? guard.doubtfulUntil(nr, newest, final, now) : now;
    if (doubtfulUntil > now) {
      if (final || guard.reorders && !this.checkpoint.expectsFinal) {
        this.askForPoll(doubtfulUntil);
      }
      return true;
    }
    const done = window.acknowledge(acknowledges ? offset : 0);
    guard.acknowledged(done, now);
    for (const { countsForLossEstimate, info } of done) {
      if (countsForLossEstimate) tuning.observe(info.length, false);
    }
    const answered = this.checkpoint.take(done, final, now);
    this.#airUsed = 0;
    if (!this.checkpoint.running && channel.access.holds(channel)) {
      channel.access.withdraw(channel, now);
    }
    if (type !== "I") this.#takeStatus(frame, final, answered, now);
    if (frame.pf && !final && type !== "RNR") this.#takePoll(now);
    return true;
  }

  /** Sends what is due: a burst, or a poll. */
  transmit(now: number): void {
    const { out, window, channel } = this.#parts;
    if (this.#readyAt === Infinity && now >= this.checkpoint.deadline) this.#timeOut(now);
    this.updateTurn(now);
    if (now >= this.burstAt) this.#sendBurst(now);
    if (this.exhausted) return;
    if (now >= this.#pollAt) {
      this.#pollAt = Infinity;
      const isLossy = this.checkpoint.isLossy || window.resends > 0;
      const doubles = isLossy && this.checkpoint.timeouts > TIMEOUTS_BEFORE_DOUBLING;
      for (let copies = doubles ? 2 : 1; copies > 0; copies--) {
        out.send(this.#receiver.poll(), now);
        this.checkpoint.polled(now);
      }
    } else if (this.#mustProbe) {
      this.checkpoint.waitForBusyPeer(now, this.#probes++);
    }
    // On a duplex channel the answer needs no room, so the next link may follow at once.
    if (out.air.radio.duplex && channel.access.holds(channel)) {
      channel.access.withdraw(channel, now);
    }
  }

  get #selective(): boolean {
    return this.#parts.terms.srej || this.#peerSelects;
  }

  /** When there are I frames to send, if the channel is ours by then. */
  get #readyAt(): number {
    const { window, out, guard } = this.#parts;
    const { unsent, frames } = window;
    if (this.#peerBusy) return Infinity;
    if (frames.some((frame) => frame.wanted)) return this.#resendAt;
    if (unsent.length === 0 || this.checkpoint.expectsFinal) return Infinity;
    if (frames.length > 0) {
      const shape = this.shape;
      const fits = out.airtime(unsent.nextLength(shape.paclen)) <= this.#airLeft;
      if (frames.length >= shape.window || !fits) return Infinity;
    }
    return guard.sendableAt(window.nextNumber, this.#selective, this.#now);
  }

  /** One frame's worth of data, such as a reply to someone who types, goes without waiting. */
  get #needsTurn(): boolean {
    const { window, out } = this.#parts;
    return window.unacknowledgedBytes > DEFAULT_PACLEN &&
      out.airtime(DEFAULT_PACLEN) > MIN_AIRTIME_FOR_TURNS;
  }

  #afterTurn(readyAt: number): number {
    const { channel } = this.#parts;
    const waits = channel.access.knows(channel) && this.#needsTurn;
    return waits ? Math.max(readyAt, channel.access.turnAt(channel)) : readyAt;
  }

  /** The RR that ends a pause may be lost, so a busy peer is polled (6.4.9). */
  get #mustProbe(): boolean {
    return this.#peerBusy && this.#parts.window.unacknowledgedBytes > 0 && !this.checkpoint.running;
  }

  get #airLeft(): number {
    const { settings, window, channel } = this.#parts;
    const untried = window.acknowledged === 0 && window.resends === 0;
    const isShared = channel.access.isShared(this.#now);
    const share = isShared ? SHARED_BURST_SHARE : untried ? FIRST_BURST_SHARE : 1;
    return settings.burst * share - this.#airUsed;
  }

  /** An N(R) that was overtaken on its way is out of date, which is no reason for a reset. */
  #takeLate(nr: number, offset: number, now: number): boolean {
    const { window, guard, terms: { modulo } } = this.#parts;
    const behind = modulo - offset;
    const isRecent = behind <= modulo / 2 || guard.mayBeLate(nr, now);
    if (behind > window.acknowledged || !isRecent) return false;
    guard.heardLate(nr, now);
    return true;
  }

  /** Takes RR, RNR (6.4.9), REJ (6.4.7) or SREJ. */
  #takeStatus({ type, nr = 0, info }: Frame, final: boolean, answered: boolean, now: number): void {
    const { window, out, terms: { modulo } } = this.#parts;
    const wasBusy = this.#peerBusy;
    if (type !== "SREJ" || answered) this.#peerBusy = type === "RNR";
    if (this.#peerBusy) {
      // What a busy peer throws away says nothing about the channel.
      for (const each of window.frames) each.countsForLossEstimate = false;
    } else {
      this.#probes = 0;
    }
    const stale = final && this.checkpoint.expectsFinal;
    if (type === "SREJ") {
      if (!stale) this.#select([nr, ...decodeSrejList(info, modulo)], answered, now);
    } else if (type !== "RNR" && (type === "REJ" && !stale || answered || wasBusy)) {
      for (const each of window.frames) this.#want(each, "presumed", answered, now);
    }
    const requests = this.checkpoint.expectsFinal ? REQUESTS_BEFORE_ANSWER : REQUESTS_AFTER_ANSWER;
    const oldest = window.frames.find((frame) => frame.wanted);
    this.#resendAt = Math.max(
      now + requests * out.airtime(NEXT_REQUEST_LENGTH),
      oldest ? this.checkpoint.overdueAt(oldest) : now,
    );
    if (wasBusy && !this.#peerBusy && window.frames.length === 0) {
      this.checkpoint.stopUnlessPolled();
    }
    // Whatever the answer left in doubt is asked about again.
    if (window.frames.length > 0 && !this.checkpoint.running && !this.#peerBusy) {
      this.checkpoint.restart(now);
    }
  }

  /** When our own polls go unanswered, the N(R) of the peer's poll tells what it lacks. */
  #takePoll(now: number): void {
    const [oldest] = this.#parts.window.frames;
    if (!oldest || this.checkpoint.timeouts < TIMEOUTS_BEFORE_TRUSTING_POLLS || this.#peerBusy) {
      return;
    }
    if (now - oldest.sentAt < this.#parts.roundTrip.t1(true)) return;
    this.#want(oldest, "presumed", false, now);
    this.#resendAt = Math.min(this.#resendAt, now);
  }

  /** T1 has run out, so the peer is polled, N2 times at most (6.4.11). */
  #timeOut(now: number): void {
    const { window, terms, roundTrip, guard, channel, out } = this.#parts;
    channel.access.withdraw(channel, now, true);
    this.exhausted = ++this.checkpoint.timeouts > terms.retries;
    if (this.exhausted) return;
    if (!this.#peerBusy) roundTrip.timedOut();
    if (this.checkpoint.timeouts === TIMEOUTS_BEFORE_DOUBTING_RATE) out.air.rate.doubt();
    guard.noteDisorder(now);
    if (!this.legacy || this.#peerBusy || window.frames.length === 0) return this.askForPoll();
    for (const frame of window.frames) frame.wanted = "presumed";
    this.#resendAt = now;
    this.#airUsed = 0;
  }

  /** Sends new and repeated I frames (6.4.1). */
  #sendBurst(now: number): void {
    const { window, terms, tuning, guard, channel, out } = this.#parts;
    const wanted = window.frames.filter((frame) => frame.wanted);
    this.exhausted = wanted.some((frame) => frame.retriesWithoutProgress >= terms.retries);
    if (this.exhausted) return;
    if (wanted.length > 0) {
      this.#learnLosses();
      guard.noteDisorder(now);
    }
    const [shape, selective] = [this.shape, this.#selective];
    const newBelow = this.#firstBarredNumber(shape.window, now);
    const burst = planBurst({ ...shape, airtime: this.#airLeft, newBelow, selective }, this.#parts);
    const last = burst[burst.length - 1];
    const repeats = burst.some((frame) => frame.sends > 0);
    // A lone line of text goes unpolled, so that the reply to it can carry the acknowledgement.
    const lone = burst.length === 1 && !repeats && last.info.length < STREAM_LENGTH &&
      window.frames.length < shape.window && window.unsent.length === 0;
    const polls = !lone && !this.legacy;
    // Dire Wolf answers P on a frame that fills a gap with RR, as if no other gap were left.
    if (polls && (repeats && selective || tuning.needsOwnPoll(last.info.length))) this.askForPoll();
    const pollsItself = polls && now < this.#pollAt;

    let bytes = 0;
    burst.forEach((frame, index) => {
      const pf = pollsItself && index === burst.length - 1;
      const [ns, nr] = [frame.number % terms.modulo, this.#receiver.acknowledge()];
      out.send({ type: "I", cr: "command", pf, ns, nr, pid: frame.pid, info: frame.info }, now);
      if (frame.sends++ > 0) window.resends++;
      else frame.firstSentAt = now;
      if (frame.wanted) frame.retriesWithoutProgress++;
      frame.countsForLossEstimate = frame.sends === 1 || frame.wanted !== undefined;
      frame.wanted = undefined;
      frame.sentAt = now;
      frame.ticket = out.ticket;
      frame.bytesIntoBurst = bytes += out.overhead + frame.info.length;
      this.#airUsed += out.airtime(frame.info.length);
    });
    if (this.#needsTurn) channel.access.begin(channel, now);
    this.#resendAt = Infinity;
    this.#backlogged = window.unsent.length > 0;
    this.checkpoint.sentData(bytes, now);
    if (pollsItself) this.checkpoint.polled(now);
  }

  /** The lowest number that a new frame may not have yet. */
  #firstBarredNumber(windowSize: number, now: number): number {
    const { window, guard } = this.#parts;
    const end = window.acknowledged + windowSize;
    let number = window.nextNumber;
    if (this.checkpoint.expectsFinal) return number;
    while (number < end && guard.sendableAt(number, this.#selective, now) <= now) number++;
    return number;
  }

  /** Tells the tuning what became of the last burst. After a loss under REJ, the rest is unknown. */
  #learnLosses(): void {
    const { window, tuning } = this.#parts;
    let known = true;
    for (const frame of window.frames) {
      if (frame.countsForLossEstimate && known) {
        tuning.observe(frame.info.length, frame.wanted !== undefined);
      }
      known &&= this.#selective || !frame.wanted;
      frame.countsForLossEstimate = false;
    }
  }

  /** Takes an SREJ (6.4.8). */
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
    // A request that crossed with the resend must not cause another.
    const waits = !answered && out.air.remaining(now, frame.ticket) > 0;
    if (frame.sends > 1 && (waits || roundTrip.isTooSoon(now - frame.sentAt))) return;
    if (frame.wanted !== "asked") frame.wanted = why;
  }
}

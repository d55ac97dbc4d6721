import { AnswerTimer } from "./answer_timer.ts";
import type { LinkParts } from "./parts.ts";
import type { Outstanding } from "./send_window.ts";
import { DEFAULT_PACLEN } from "./settings.ts";

/** The longest time between polls of a busy peer. */
const MAX_PROBE_INTERVAL = 30_000;
/** A burst that takes less time than this says nothing about the bit rate. */
const MIN_BURST_FOR_RATE = 1500;

/** The first of the polls that are unanswered, with the burst that it closed. */
interface FirstPoll {
  readonly at: number;
  /** How long what was in the TNC then would take. */
  readonly airtime: number;
  /** The bit rate at which that was reckoned, and the channel's busy time so far. */
  readonly rateFactor: number;
  readonly busy: number;
  /** The lowest bit rate that T1 has allowed for. */
  allowedFactor: number;
}

/** T1 and the polls that it guards (4.4.5.1): knows which final is the answer, and how long answers take. */
export class Checkpoint {
  /** How often T1 has run out since the peer last answered. */
  timeouts = 0;
  /** Whether the peer has ever answered only after T1 had run out. */
  isLossy = false;

  readonly #parts: LinkParts;
  readonly #t1: AnswerTimer;
  #first: FirstPoll | undefined;
  /** How many polls are unanswered, and when the latest was handed over. */
  #polls = 0;
  #polledAt = 0;
  #burstBytes = 0;
  #firstOfLink: FirstPoll | undefined;
  /** The poll that followed the latest I frame. A final to any before it is out of date. */
  #closingPoll: { readonly at: number; readonly ticket: number } | undefined;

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

  /** Notes that a burst of I frames was sent. */
  sentData(bytes: number, now: number): void {
    this.#burstBytes = bytes;
    // An answer may now be to either burst, so its timing says nothing.
    this.#first = this.#closingPoll = undefined;
    this.restart(now);
  }

  /** Notes that the latest frame in the outbox has P. */
  polled(now: number): void {
    const { air, ticket } = this.#parts.out;
    if (this.#polls++ === 0) {
      const airtime = air.remaining(now);
      const { factor } = air.rate;
      this.#first = { at: now, airtime, rateFactor: factor, allowedFactor: factor, busy: air.busy };
      this.#firstOfLink ??= this.#first;
    }
    this.#polledAt = now;
    this.#closingPoll ??= { at: now, ticket };
    this.restart(now);
  }

  restart(now: number): void {
    const { roundTrip, out, channel } = this.#parts;
    // Without a poll, the peer first waits to see whether another frame follows.
    const t1 = roundTrip.t1(this.expectsFinal) +
      (this.expectsFinal ? 0 : out.airtime(DEFAULT_PACLEN));
    const wait = t1 + channel.retryDelay(t1, this.timeouts, now);
    this.#t1.start(now, Math.max(wait, this.#timeLeftIfSlower()));
  }

  /** Runs T1 for longer each time, while nothing is under way because the peer is busy. */
  waitForBusyPeer(now: number, round: number): void {
    const wait = this.#parts.roundTrip.t1(false) * 2 ** round;
    this.#t1.start(now, Math.min(MAX_PROBE_INTERVAL, wait));
  }

  /** Stops T1, unless a poll is unanswered. */
  stopUnlessPolled(): void {
    if (!this.expectsFinal) this.#t1.stop();
  }

  /**
   * When a frame that the peer lacks may be sent again. A duplex path holds many frames at once, so
   * the peer's report may be older than the frame, and is acted on only after a round trip.
   */
  overdueAt(frame: Outstanding): number {
    const { out, roundTrip } = this.#parts;
    return out.air.radio.duplex ? this.#leftAt(frame) + roundTrip.overdue : -Infinity;
  }

  /** Takes a frame that acknowledged `done`, and tells whether it is the answer to our poll. */
  take(done: readonly Outstanding[], final: boolean, now: number): boolean {
    const { window, out: { air }, guard, roundTrip } = this.#parts;
    const newest = done.at(-1);
    const isProven = newest?.sends === 1 && newest.sentAt === this.#closingPoll?.at;
    const answered = final && (isProven || this.#mayBeAnswer(newest !== undefined, now));
    const allDone = newest !== undefined && window.frames.length === 0;
    if (final && !answered && !newest) guard.noteDisorder(now);

    // Only what was sent once has an answer that is beyond doubt (Karn's rule).
    const sentOnce = done.findLast((frame) => frame.sends === 1);
    if (sentOnce) this.#learnFrom(sentOnce, now);
    if (answered && isProven) {
      air.rate.sentWithin(air.airtime(this.#burstBytes), now - newest.sentAt);
    }
    if (answered) this.#learnBitRate(now);
    if (newest) roundTrip.sampleUpperBound(now - this.#leftAt(newest, newest.firstSentAt));
    if (final) this.#sampleFirstAnswer(now);
    if (air.radio.duplex) {
      if (newest?.sends === 1 && (final || allDone)) this.#sampleDuplex(newest, now);
    } else if (answered) {
      this.#sampleAnswer(now);
    } else if (allDone && !final && newest.sends === 1 && this.timeouts === 0) {
      this.#sample(this.#t1.waited(now), now - newest.sentAt);
    }
    if (answered && isProven && this.#closingPoll) air.confirm(this.#closingPoll.ticket);

    if (answered || newest) {
      this.isLossy ||= this.timeouts > 0;
      this.timeouts = 0;
    }
    if (answered || allDone) this.#finish();
    else if (newest) this.restart(now);
    return answered;
  }

  /**
   * Silence may mean that the burst is still going out, if the channel is slower than was believed
   * when it was sent. Until the rate is known, each timeout allows for half the rate of the last.
   */
  #timeLeftIfSlower(): number {
    const first = this.#first;
    const { rate } = this.#parts.out.air;
    if (!first || this.timeouts === 0) return 0;
    const airtime = first.airtime * this.#hops;
    if (rate.factor < first.allowedFactor) {
      first.allowedFactor = rate.factor;
      return airtime * first.rateFactor / rate.factor;
    }
    const slowdown = 2 ** this.timeouts;
    return slowdown <= rate.possibleSlowdown ? airtime * slowdown / 2 : 0;
  }

  get #hops(): number {
    return 1 + this.#parts.out.route.via.length;
  }

  /** The earliest that a frame can have passed the last digipeater. */
  #leftAt(frame: Outstanding, sentAt: number = frame.sentAt): number {
    return sentAt + this.#parts.out.air.airtime(frame.bytesIntoBurst) * this.#hops;
  }

  #learnFrom(acknowledged: Outstanding, now: number): void {
    const { air } = this.#parts.out;
    air.confirm(acknowledged.ticket);
    air.rate.sentWithin(air.airtime(acknowledged.bytesIntoBurst), now - acknowledged.sentAt);
  }

  /** How long the burst before the first poll should have taken, and how long the answer did. */
  #timing({ at, airtime, rateFactor, busy }: FirstPoll, now: number): [number, number] {
    const { air } = this.#parts.out;
    return [airtime * rateFactor / air.rate.factor * this.#hops, now - at - (air.busy - busy)];
  }

  #learnBitRate(now: number): void {
    if (!this.#first) return;
    const { out: { air }, roundTrip } = this.#parts;
    const [airtime, elapsed] = this.#timing(this.#first, now);
    if (airtime > MIN_BURST_FOR_RATE) air.rate.answeredAfter(airtime, elapsed, roundTrip.t1(true));
  }

  #sampleAnswer(now: number): void {
    const first = this.#first;
    if (!first || this.#polls > 1) return;
    const { out, roundTrip } = this.#parts;
    // T1 was started by the old rate if this answer has changed it.
    if (first.rateFactor !== out.air.rate.factor) roundTrip.answeredWithin(now - first.at);
    else this.#sample(this.#t1.waited(now), now - first.at);
  }

  /** The link's first final cannot be a late one, so it bounds the round trip. */
  #sampleFirstAnswer(now: number): void {
    if (!this.#firstOfLink || this.#parts.roundTrip.isBounded) return;
    const [airtime, elapsed] = this.#timing(this.#firstOfLink, now);
    this.#parts.roundTrip.sampleUpperBound(elapsed - airtime);
  }

  #sampleDuplex(newest: Outstanding, now: number): void {
    const waited = Math.max(0, now - this.#leftAt(newest));
    if (newest.sentAt >= this.#polledAt) this.#sample(waited, now - newest.sentAt);
    else if (this.timeouts > 0) this.#parts.roundTrip.sampleSlowAnswer(waited);
  }

  #sample(waited: number, sinceHandedOver: number): void {
    const { roundTrip, out } = this.#parts;
    roundTrip.sample(waited);
    roundTrip.answeredWithin(Math.min(sinceHandedOver, waited + out.air.txdelay));
  }

  #finish(): void {
    this.#polls = 0;
    this.#first = this.#closingPoll = undefined;
    this.#t1.stop();
  }

  /** Each repeated or duplicated poll draws a final, and only one of those may cause a resend. */
  #mayBeAnswer(progressed: boolean, now: number): boolean {
    const { roundTrip, out } = this.#parts;
    const poll = this.#closingPoll;
    if (!poll || roundTrip.isTooSoon(now - poll.at)) return false;
    const isQueued = out.air.remaining(now, poll.ticket) > out.air.txdelay + out.airtime(0);
    // The channel may be faster than is believed, so progress counts for more until that is known.
    return !isQueued || progressed && !out.air.rate.confirmed;
  }
}

import type { Outbox } from "./outbox.ts";
import type { RoundTrip } from "./round_trip.ts";
import type { Outstanding } from "./send_window.ts";
import { DEFAULT_PACLEN, type LinkSettings, reorderTime } from "./settings.ts";
import { selectiveWindow, type Terms } from "./terms.ts";

/** For how long after a loss, a duplicate or a late frame the path counts as disorderly. */
const DISORDER_MEMORY = 60_000;
/** The share of the round trip that is allowed for on a path that has shown no disorder. */
const ORDERLY_SHARE = 0.6;
/** The most that late frames which were noticed can raise the allowance to. */
const MAX_LEARNT_LATENESS = 60_000;
/** On a radio port, by how much the modem and the host may hold one frame back behind another. */
const RADIO_LATENESS = 5;
/** How many full frames may overtake one at a digipeater, which may have heard some twice. */
const FRAMES_PER_DIGIPEATER = 3;
/** The longest that other stations' transmissions are taken to keep a copy in our TNC. */
const MAX_CARRIER = 120_000;

/** What the guard needs to know of its link. */
interface GuardedLink {
  readonly settings: LinkSettings;
  readonly terms: Terms;
  readonly out: Outbox;
  readonly roundTrip: RoundTrip;
}

/** When the frame that last had a sequence number was last sent, and when it was acknowledged. */
interface NumberUse {
  sentAt: number;
  /** If a copy of it was still in the TNC then, when that copy can be expected to have left. */
  copyLeavesAt: number;
  acknowledgedAt: number;
}

/**
 * Keeps late frames from passing for new ones, which the specification does not provide for. AX.25
 * has only 8 or 128 sequence numbers, so a frame that is overtaken by a whole round of them looks
 * current. The cure is that of TCP: a number is not used again while old frames may still carry it.
 *
 * - A late copy of frame n is taken for frame n + modulus once the peer's receive window reaches
 *   that far. The frame that would move the window there waits until such a copy has arrived.
 * - A late N(R) of n is taken for n + modulus once the frame before that has been sent. That frame
 *   waits too, and an N(R) that is in doubt all the same is ignored.
 */
export class LateFrameGuard {
  readonly #parts: () => GuardedLink;
  /** By sequence number. */
  #uses: NumberUse[] = [];
  #disorderAt = -Infinity;
  #learnt = 0;

  constructor(parts: () => GuardedLink) {
    this.#parts = parts;
  }

  /** Whether the port is one on which frames can overtake each other by more than a moment. */
  get reorders(): boolean {
    return reorderTime(this.#parts().settings) > 0;
  }

  /** By how much a frame may be overtaken without harm. */
  get allowance(): number {
    const { settings, roundTrip, out } = this.#parts();
    if (this.reorders) return Math.max(reorderTime(settings), roundTrip.estimate, this.#learnt);
    const perDigipeater = out.airtime(DEFAULT_PACLEN) + RADIO_LATENESS;
    return Math.min(RADIO_LATENESS, roundTrip.fastest / 2) + out.route.via.length * perDigipeater;
  }

  /** On a radio port, by how much a frame can be overtaken if every digipeater does its worst. */
  get worstRadioLateness(): number {
    const hasDigipeaters = this.#parts().out.route.via.length > 0;
    return this.allowance * (hasDigipeaters ? FRAMES_PER_DIGIPEATER : 1);
  }

  /** Whether a loss, a duplicate or a late frame has been seen lately. */
  isDisorderly(now: number): boolean {
    return now - this.#disorderAt < DISORDER_MEMORY + this.allowance;
  }

  noteDisorder(now: number): void {
    this.#disorderAt = now;
  }

  /** Forgets the numbers, when they start afresh. */
  restart(): void {
    this.#uses = [];
  }

  acknowledged(frames: readonly Outstanding[], now: number): void {
    const { terms: { modulo }, out } = this.#parts();
    // Another station may have keyed up first, which shows only at the end of its first frame.
    const unseenCarrier = this.reorders ? 0 : 2 * out.airtime(DEFAULT_PACLEN);
    for (const { number, sends, sentAt, ticket } of frames) {
      const queued = sends > 1 ? out.air.remaining(now, ticket) : 0;
      const copyLeavesAt = queued > 0 ? now + queued + unseenCarrier : -Infinity;
      this.#uses[number % modulo] = { sentAt, copyLeavesAt, acknowledgedAt: now };
    }
  }

  /** Learns from an N(R) that was overtaken by a later one. */
  heardLate(nr: number, now: number): void {
    const lateness = now - (this.#uses[nr]?.acknowledgedAt ?? now);
    this.#learnt = Math.max(this.#learnt, Math.min(MAX_LEARNT_LATENESS, 2 * lateness));
    this.noteDisorder(now);
  }

  /** Whether an N(R) that is behind V(A) was current a short time ago. */
  mayBeLate(nr: number, now: number): boolean {
    return this.reorders || now < this.#passedAt(nr) + this.worstRadioLateness;
  }

  /** Until when an N(R) that acknowledges `newest` may be a late one from the previous round. */
  doubtfulUntil(nr: number, newest: Outstanding, final: boolean, now: number): number {
    const passedAt = this.#passedAt(nr);
    if (this.reorders) return passedAt + (final ? this.#currentAllowance(now) : this.allowance);
    const isQueued = this.#parts().out.air.remaining(now, newest.ticket) > 0;
    return passedAt + (isQueued ? this.worstRadioLateness : this.allowance);
  }

  /** Until when frames of a link that ends now could pass for those of the next one. */
  quietUntil(now: number): number {
    return this.reorders && this.isDisorderly(now) ? now + this.allowance : -Infinity;
  }

  /** When a frame may first be sent. */
  sendableAt(number: number, selective: boolean, now: number): number {
    const { terms: { modulo, window }, roundTrip, out } = this.#parts();
    const peerKeeps = selective || modulo === 128 && window <= selectiveWindow(modulo);
    const receiveWindow = peerKeeps ? Math.min(window, selectiveWindow(modulo)) : 1;
    const copy = this.#uses[(number + receiveWindow) % modulo];
    const { sentAt = -Infinity, copyLeavesAt = -Infinity } = copy ?? {};
    // On a radio channel, only frames of one transmission can change places.
    if (!this.reorders) {
      return Math.max(copyLeavesAt, Math.min(out.air.carrierUntil, copyLeavesAt + MAX_CARRIER));
    }
    const nrPassedAt = this.#passedAt((number + 1) % modulo);
    // The frame's own acknowledgement cannot come back at once, which shortens the wait.
    const answerTime = roundTrip.fastest === Infinity ? 0 : roundTrip.fastest * ORDERLY_SHARE;
    return Math.max(sentAt, copyLeavesAt, nrPassedAt - answerTime) + this.#currentAllowance(now);
  }

  /** When V(A) last moved past a sequence number. */
  #passedAt(nr: number): number {
    return this.#uses[nr]?.acknowledgedAt ?? -Infinity;
  }

  /** Modulo 128 runs at full speed while every frame is sent once and arrives once, in order. */
  #currentAllowance(now: number): number {
    const { terms, roundTrip } = this.#parts();
    const isOrderly = terms.modulo === 128 && !this.isDisorderly(now);
    return isOrderly ? roundTrip.estimate * ORDERLY_SHARE : this.allowance;
  }
}

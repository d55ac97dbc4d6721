import type { Modulo } from "../../ax25/frame/control.ts";
import { elapsed, type FrameTime, type ObservedFrame } from "./observed_frame.ts";

/** An I frame that was sent, whether it was heard or only inferred from sequence numbers. */
interface Slot {
  readonly index: number;
  hash: number | undefined;
  length: number;
  sends: number;
  sentAt: FrameTime | undefined;
  /** Whether the receiver has said, since it was last sent, that it lacks this frame. */
  wanted: boolean;
  /** Whether it has been counted as delivered. */
  delivered: boolean;
  /** In which of the sender's turns it was last sent, and how often in that turn. */
  turn: number;
  tries: number;
}

/**
 * What an I frame turned out to be. A `gap-filler` is a resend whose original was missed, a `stray`
 * is from before the first that was heard, and a `conflict` differs from another of its number.
 */
export interface Placement {
  readonly kind: "new" | "gap-filler" | "resend" | "stray" | "conflict";
  readonly index: number;
}

/** Within this many I frames of a connection's start, N(S) cannot have wrapped. */
const OPENING_FRAMES = 3;
/** More sends of a frame than this in one turn mean that an answer was missed. */
const MAX_TRIES = 3;

/**
 * Follows one direction's I frames, and gives each an index that never wraps. A monitor misses
 * frames too, so where N(S) could mean a resend or a new frame, a hash of the data decides.
 */
export class SequenceTracker {
  bytes = 0;
  frames = 0;
  resends = 0;
  /** The index of the next new frame, and of the first that is not acknowledged. */
  top = 0;
  acked = 0;

  readonly #onOutcome: (length: number, lost: boolean) => void;
  #modulo: Modulo = 8;
  #slots: (Slot | undefined)[] = [];
  /** The index from which the present numbering runs, and its N(S), if known. */
  #floor = 0;
  #origin: number | undefined;
  #fromStart = false;
  #mayRestart = false;
  #receiverHeard = false;
  #turn = 0;
  #lastNr: number | undefined;

  constructor(onOutcome: (length: number, lost: boolean) => void) {
    this.#onOutcome = onOutcome;
  }

  /** How many frames are known to wait for an acknowledgement. */
  get outstanding(): number {
    return this.top - this.acked;
  }

  /**
   * Notes a UA, after which the sender may count from zero again.
   *
   * @param unsolicited Whether no SABM was heard for it, so that it may come from a second stack.
   */
  opened(unsolicited: boolean = false): void {
    if (this.top === 0) this.#renumber(0, true);
    else this.#mayRestart = !unsolicited || this.top > OPENING_FRAMES;
  }

  setModulo(modulo: Modulo): void {
    if (modulo === this.#modulo) return;
    this.#modulo = modulo;
    if (!this.#fromStart || this.top - this.#floor >= 8) this.#renumber(undefined, false);
  }

  /** @param late Whether it is a digipeater's copy, which comes after frames that were sent later. */
  sent({ frame, hash, when }: ObservedFrame, ns: number, late: boolean): Placement {
    if (this.#origin === undefined) this.#renumber(ns, false);
    if (this.#mayRestart && ns === 0 && this.#ahead(0) > 0 && this.#slots[0]?.hash !== hash) {
      this.#renumber(0, true);
    }
    this.#mayRestart = false;
    const index = this.top + this.#ahead(ns) - this.#modulo;
    if (this.#isConflict(this.#slots[ns], hash)) return { kind: "conflict", index };
    const earlier = this.#isResend(index, this.#slots[ns], hash, frame.nr === this.#lastNr);
    if (!earlier) this.#advance(this.#ahead(ns) + 1);
    this.#lastNr = frame.nr;

    const slot = this.#slots[ns] ??= unheard(index);
    const { length } = frame.info;
    const fresh = slot.hash === undefined;
    const resent = !fresh || earlier && !late;
    if (slot.wanted && slot.index >= this.acked) {
      for (let i = 0; i < slot.tries; i++) this.#onOutcome(length, true);
    }
    slot.tries = slot.turn === this.#turn ? Math.min(MAX_TRIES, slot.tries + 1) : 1;
    slot.turn = this.#turn;
    this.resends += Number(resent);
    slot.hash = hash;
    slot.length = length;
    slot.sends += fresh && resent ? 2 : 1;
    slot.sentAt = when;
    slot.wanted = false;
    if (!fresh) return { kind: "resend", index: slot.index };
    this.bytes += length;
    if (slot.index < this.#floor) return { kind: "stray", index };
    this.frames++;
    return { kind: resent ? "gap-filler" : "new", index: slot.index };
  }

  /** Takes the receiver's N(R). Gives the round trip, if this acknowledgement measures one. */
  acknowledged(nr: number, when: FrameTime | undefined): number | undefined {
    this.#receiverHeard = true;
    this.#turn++;
    if (this.#origin === undefined) this.#renumber(nr, false);
    const ahead = this.#ahead(nr);
    const behind = (this.#modulo - ahead) % this.#modulo;
    if (behind > this.outstanding) {
      // N(R) is outside the window: it is either stale, or acknowledges frames that we missed.
      if (behind < ahead && (this.frames > 0 || this.#modulo === 128)) return undefined;
      this.#advance(ahead);
    }
    let last: Slot | undefined;
    for (; this.#numberOf(this.acked) !== nr; this.acked++) {
      last = this.#slots[this.#numberOf(this.acked)];
      if (last) this.#markDelivered(last);
    }
    return last?.sends === 1 && this.outstanding === 0 ? elapsed(last.sentAt, when) : undefined;
  }

  /** Notes the frames that the receiver says it lacks. With SREJ, it keeps those between them. */
  want(numbers: readonly number[]): void {
    let newest = this.acked;
    for (const ns of numbers) {
      const slot = this.#slots[ns];
      if (!slot || slot.index < this.acked) continue;
      slot.wanted = true;
      newest = Math.max(newest, slot.index);
    }
    for (let index = this.acked; index < newest; index++) {
      const slot = this.#slots[this.#numberOf(index)];
      if (slot?.sends === 1 && !slot.wanted) this.#markDelivered(slot);
    }
  }

  #markDelivered(slot: Slot): void {
    if (slot.sends > 0 && !slot.delivered) this.#onOutcome(slot.length, false);
    slot.delivered = true;
  }

  #isConflict(slot: Slot | undefined, hash: number): boolean {
    return this.#fromStart && this.#receiverHeard && this.top <= OPENING_FRAMES &&
      slot?.hash !== undefined && slot.hash !== hash;
  }

  /**
   * Whether a frame is the one that had this number last, rather than the next to have it.
   *
   * @param sameNr Whether its N(R) is that of the frame before, which shows that little was missed.
   */
  #isResend(index: number, slot: Slot | undefined, hash: number, sameNr: boolean): boolean {
    const behind = this.top - index;
    if (behind === this.#modulo) return false;
    const nearer = 2 * behind < this.#modulo && (this.#receiverHeard || sameNr);
    if (!slot) return !this.#fromStart && nearer;
    if (slot.hash !== undefined && slot.hash !== hash) return false;
    const sameUniqueData = slot.hash === hash &&
      this.#slots[(this.#numberOf(index) + 1) % this.#modulo]?.hash !== hash;
    return sameUniqueData || nearer || this.#receiverHeard && index >= this.acked;
  }

  #advance(count: number): void {
    for (const end = this.top + count; this.top < end; this.top++) {
      this.#slots[this.#numberOf(this.top)] = unheard(this.top);
    }
    // No window is larger, so the acknowledgement of the rest was missed.
    this.acked = Math.max(this.acked, this.top - this.#modulo + 1);
  }

  #renumber(origin: number | undefined, fromStart: boolean): void {
    this.#floor = this.acked = this.top;
    this.#origin = origin;
    this.#fromStart = fromStart;
    this.#slots = [];
  }

  #numberOf(index: number): number {
    return (index - this.#floor + (this.#origin ?? 0) + this.#modulo) % this.#modulo;
  }

  #ahead(number: number): number {
    return (number - this.#numberOf(this.top) + this.#modulo) % this.#modulo;
  }
}

function unheard(index: number): Slot {
  return {
    index,
    hash: undefined,
    length: 0,
    sends: 0,
    sentAt: undefined,
    wanted: false,
    delivered: false,
    turn: -1,
    tries: 1,
  };
}

import type { Modulo } from "../../ax25/frame/control.ts";
import { elapsed, type Moment, type Sighting } from "./sighting.ts";

/** An I frame that was sent, whether it was heard or only follows from the numbers. */
interface Slot {
  readonly index: number;
  digest: number | undefined;
  length: number;
  sends: number;
  sentAt: Moment | undefined;
  /** Whether the receiver has said, since it was last sent, that it lacks this frame. */
  wanted: boolean;
  /** Whether it has been counted as delivered. */
  passed: boolean;
  /** In which of the sender's turns it was last sent, and how often in that turn. */
  turn: number;
  tries: number;
}

/**
 * What an I frame turned out to be. A `gap-filler` is a resend whose original was missed, a `stray`
 * is from before the first that was heard, and a `conflict` differs from another of its number.
 */
export interface Placing {
  readonly kind: "new" | "gap-filler" | "resend" | "stray" | "conflict";
  readonly index: number;
}

/** How far into a connection two frames of one number cannot be a lap of the numbers apart. */
const OPENING = 3;
/** More sends of a frame than this in one turn mean that an answer was missed. */
const MAX_TRIES = 3;

/**
 * One direction's I frames, as a bystander knows them. Each has an index that never wraps. Since
 * the bystander misses frames too, their content settles what their numbers leave open.
 */
export class Flow {
  bytes = 0;
  frames = 0;
  resends = 0;
  /** The index of the next new frame, and of the first that is not acknowledged. */
  top = 0;
  acked = 0;

  readonly #onFate: (length: number, lost: boolean) => void;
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

  constructor(onFate: (length: number, lost: boolean) => void) {
    this.#onFate = onFate;
  }

  /** How many frames are known to wait for an acknowledgement. */
  get outstanding(): number {
    return this.top - this.acked;
  }

  /**
   * Notes a UA, after which the sender may count from zero again.
   *
   * @param doubtful Whether it answers no call, and so may come from a second stack.
   */
  opened(doubtful: boolean = false): void {
    if (this.top === 0) this.#renumber(0, true);
    else this.#mayRestart = !doubtful || this.top > OPENING;
  }

  setModulo(modulo: Modulo): void {
    if (modulo === this.#modulo) return;
    this.#modulo = modulo;
    if (!this.#fromStart || this.top - this.#floor >= 8) this.#renumber(undefined, false);
  }

  /** @param late Whether it is a digipeater's copy, which comes after frames that were sent later. */
  sent({ frame, digest, when }: Sighting, ns: number, late: boolean): Placing {
    if (this.#origin === undefined) this.#renumber(ns, false);
    if (this.#mayRestart && ns === 0 && this.#ahead(0) > 0 && this.#slots[0]?.digest !== digest) {
      this.#renumber(0, true);
    }
    this.#mayRestart = false;
    const index = this.top + this.#ahead(ns) - this.#modulo;
    if (this.#isConflict(this.#slots[ns], digest)) return { kind: "conflict", index };
    const earlier = this.#isEarlier(index, this.#slots[ns], digest, frame.nr === this.#lastNr);
    if (!earlier) this.#advance(this.#ahead(ns) + 1);
    this.#lastNr = frame.nr;

    const slot = this.#slots[ns] ??= unheard(index);
    const { length } = frame.info;
    const fresh = slot.digest === undefined;
    const resent = !fresh || earlier && !late;
    if (slot.wanted && slot.index >= this.acked) {
      for (let i = 0; i < slot.tries; i++) this.#onFate(length, true);
    }
    slot.tries = slot.turn === this.#turn ? Math.min(MAX_TRIES, slot.tries + 1) : 1;
    slot.turn = this.#turn;
    this.resends += Number(resent);
    slot.digest = digest;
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
  acknowledged(nr: number, when: Moment | undefined): number | undefined {
    this.#receiverHeard = true;
    this.#turn++;
    if (this.#origin === undefined) this.#renumber(nr, false);
    const ahead = this.#ahead(nr);
    const behind = (this.#modulo - ahead) % this.#modulo;
    if (behind > this.outstanding) {
      // It is either for frames that we missed, or older than what we know.
      if (behind < ahead && (this.frames > 0 || this.#modulo === 128)) return undefined;
      this.#advance(ahead);
    }
    let last: Slot | undefined;
    for (; this.#numberOf(this.acked) !== nr; this.acked++) {
      last = this.#slots[this.#numberOf(this.acked)];
      if (last) this.#pass(last);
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
      if (slot?.sends === 1 && !slot.wanted) this.#pass(slot);
    }
  }

  #pass(slot: Slot): void {
    if (slot.sends > 0 && !slot.passed) this.#onFate(slot.length, false);
    slot.passed = true;
  }

  #isConflict(slot: Slot | undefined, digest: number): boolean {
    return this.#fromStart && this.#receiverHeard && this.top <= OPENING &&
      slot?.digest !== undefined && slot.digest !== digest;
  }

  /**
   * Whether a frame is the one that had this number last, rather than the next to have it.
   *
   * @param sameNr Whether its N(R) is that of the frame before, which shows that little was missed.
   */
  #isEarlier(index: number, slot: Slot | undefined, digest: number, sameNr: boolean): boolean {
    const behind = this.top - index;
    if (behind === this.#modulo) return false;
    const nearer = 2 * behind < this.#modulo && (this.#receiverHeard || sameNr);
    if (!slot) return !this.#fromStart && nearer;
    if (slot.digest !== undefined && slot.digest !== digest) return false;
    const telling = slot.digest === digest &&
      this.#slots[(this.#numberOf(index) + 1) % this.#modulo]?.digest !== digest;
    return telling || nearer || this.#receiverHeard && index >= this.acked;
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
    digest: undefined,
    length: 0,
    sends: 0,
    sentAt: undefined,
    wanted: false,
    passed: false,
    turn: -1,
    tries: 1,
  };
}

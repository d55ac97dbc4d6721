import type { Modulo } from "../frame/control.ts";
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
}

/** What an I frame turned out to be. A `conflict` differs from an earlier one of its number. */
export interface Placing {
  readonly kind: "new" | "resend" | "conflict";
  readonly index: number;
}

/** How far into a connection two frames of one number cannot be a lap of the numbers apart. */
const OPENING = 3;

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

  constructor(onFate: (length: number, lost: boolean) => void) {
    this.#onFate = onFate;
  }

  /** How many frames are known to wait for an acknowledgement. */
  get outstanding(): number {
    return this.top - this.acked;
  }

  /** Notes a UA, after which the sender may count from zero again. */
  opened(): void {
    if (this.top === 0) this.#renumber(0, true);
    else this.#mayRestart = true;
  }

  setModulo(modulo: Modulo): void {
    if (modulo === this.#modulo) return;
    this.#modulo = modulo;
    if (!this.#fromStart || this.top - this.#floor >= 8) this.#renumber(undefined, false);
  }

  sent({ frame, digest, when }: Sighting, ns: number): Placing {
    if (this.#origin === undefined) this.#renumber(ns, false);
    if (this.#mayRestart && ns === 0 && this.#ahead(0) > 0 && this.#slots[0]?.digest !== digest) {
      this.#renumber(0, true);
    }
    this.#mayRestart = false;
    const earlier = this.top + this.#ahead(ns) - this.#modulo;
    let slot = this.#slots[ns];
    if (this.#isConflict(slot, digest)) return { kind: "conflict", index: earlier };
    if (!this.#isEarlier(earlier, slot, digest)) slot = this.#advance(this.#ahead(ns) + 1);
    if (slot?.wanted && slot.index >= this.acked) this.#onFate(frame.info.length, true);
    const isNew = slot !== undefined && slot.digest === undefined;
    if (slot) {
      slot.digest = digest;
      slot.length = frame.info.length;
      slot.sends++;
      slot.sentAt = when;
      slot.wanted = false;
    }
    if (isNew) this.bytes += frame.info.length;
    if (isNew) this.frames++;
    else this.resends++;
    return { kind: isNew ? "new" : "resend", index: slot?.index ?? earlier };
  }

  /** Takes the receiver's N(R). Gives the round trip, if this acknowledgement measures one. */
  acknowledged(nr: number, when: Moment | undefined): number | undefined {
    this.#receiverHeard = true;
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
      if (last?.sends) this.#onFate(last.length, false);
    }
    return last?.sends === 1 && this.outstanding === 0 ? elapsed(last.sentAt, when) : undefined;
  }

  /** Notes that the receiver says that it lacks a frame. */
  want(ns: number): void {
    const slot = this.#slots[ns];
    if (slot && slot.index >= this.acked) slot.wanted = true;
  }

  #isConflict(slot: Slot | undefined, digest: number): boolean {
    return this.#fromStart && this.#receiverHeard && this.top <= OPENING &&
      slot?.digest !== undefined && slot.digest !== digest;
  }

  /** Whether a frame is the one that had this number last, rather than the next to have it. */
  #isEarlier(index: number, slot: Slot | undefined, digest: number): boolean {
    const behind = this.top - index;
    if (behind === this.#modulo) return false;
    const nearer = 2 * behind < this.#modulo;
    if (!slot) return !this.#fromStart && nearer;
    if (slot.digest === undefined) return nearer || this.#receiverHeard && index >= this.acked;
    if (slot.digest !== digest) return false;
    const monotonous = this.#slots[this.#numberOf(index + 1)]?.digest === digest;
    return !monotonous || nearer || this.#receiverHeard && index >= this.acked;
  }

  #advance(count: number): Slot | undefined {
    let slot: Slot | undefined;
    for (const end = this.top + count; this.top < end; this.top++) {
      const index = this.top;
      slot = { index, digest: undefined, length: 0, sends: 0, sentAt: undefined, wanted: false };
      this.#slots[this.#numberOf(index)] = slot;
    }
    // No window is larger, so the acknowledgement of the rest was missed.
    this.acked = Math.max(this.acked, this.top - this.#modulo + 1);
    return slot;
  }

  #renumber(origin: number | undefined, fromStart: boolean): void {
    this.#floor = this.acked = this.top;
    this.#origin = origin;
    this.#fromStart = fromStart;
    this.#slots = [];
  }

  #numberOf(index: number): number {
    return (index - this.#floor + (this.#origin ?? 0)) % this.#modulo;
  }

  #ahead(number: number): number {
    return (number - this.#numberOf(this.top) + this.#modulo) % this.#modulo;
  }
}

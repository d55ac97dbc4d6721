import { concat } from "../core/bytes.ts";
import { PID_SEGMENT } from "../frame/control.ts";

/** The data of an I frame, or of a whole run of segments. */
export interface Payload {
  readonly pid: number | undefined;
  readonly info: Uint8Array;
}

const FIRST = 0x80;

/** Joins segments (v2.2 section 6.6). Their count caps a payload at 128 frames. */
export class Reassembler {
  readonly #deliver: (payload: Payload) => void;
  readonly #dropped: () => void;
  #partial: { pid: number; parts: Uint8Array[]; toCome: number } | undefined;

  constructor(deliver: (payload: Payload) => void, dropped: () => void) {
    this.#deliver = deliver;
    this.#dropped = dropped;
  }

  push({ pid, info }: Payload): void {
    const segment = pid === PID_SEGMENT;
    const starts = segment && info.length >= 2 && info[0] >= FIRST;
    const continues = segment && this.#partial !== undefined &&
      info[0] === this.#partial.toCome - 1;
    if (!continues && (this.#partial || segment && !starts)) {
      this.#partial = undefined;
      this.#dropped();
    }
    if (!segment) return this.#deliver({ pid, info });
    // Figure 6.2 leaves the first segment's PID out, but Dire Wolf and Linux both send it.
    if (starts) this.#partial = { pid: info[1], parts: [], toCome: 0 };
    const partial = this.#partial;
    if (!partial) return;
    partial.parts.push(info.slice(starts ? 2 : 1));
    partial.toCome = info[0] & ~FIRST;
    if (partial.toCome > 0) return;
    this.#partial = undefined;
    this.#deliver({ pid: partial.pid, info: concat(partial.parts) });
  }
}

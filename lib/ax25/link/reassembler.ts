import { concat } from "../../base/bytes.ts";
import { PID_SEGMENT } from "../frame/control.ts";

/** The data of an I frame, or of a whole run of segments. */
export interface Payload {
  readonly pid: number | undefined;
  readonly info: Uint8Array;
}

const FIRST = 0x80;

/** The most frames of one payload. */
export const MAX_SEGMENTS = 128;
/** Keeps callers who never finish a run of long segments from filling the memory. */
export const MAX_PAYLOAD = 64 * 1024;

/** Cuts a payload that is longer than `paclen` into segments. */
export function segments({ pid = 0, info }: Payload, paclen: number): Payload[] {
  const whole = concat([Uint8Array.of(pid), info]);
  const [size, count] = [paclen - 1, Math.ceil(whole.length / (paclen - 1))];
  return Array.from({ length: count }, (_, index) => {
    const header = Uint8Array.of((index === 0 ? FIRST : 0) | count - 1 - index);
    const part = whole.subarray(index * size, (index + 1) * size);
    return { pid: PID_SEGMENT, info: concat([header, part]) };
  });
}

/** Joins segments (6.6). */
export class Reassembler {
  readonly #deliver: (payload: Payload) => void;
  readonly #dropped: () => void;
  #partial: { pid: number; parts: Uint8Array[]; size: number; toCome: number } | undefined;

  constructor(deliver: (payload: Payload) => void, dropped: () => void) {
    this.#deliver = deliver;
    this.#dropped = dropped;
  }

  push({ pid, info }: Payload): void {
    const segment = pid === PID_SEGMENT;
    const starts = segment && info.length >= 2 && info[0] >= FIRST;
    const continues = segment && this.#partial !== undefined &&
      info[0] === this.#partial.toCome - 1 &&
      this.#partial.size + info.length - 1 <= MAX_PAYLOAD;
    if (!continues && (this.#partial || segment && !starts)) {
      this.#partial = undefined;
      this.#dropped();
    }
    if (!segment) return this.#deliver({ pid, info });
    // Figure 6.2 leaves the first segment's PID out, but Dire Wolf and Linux both send it.
    if (starts) this.#partial = { pid: info[1], parts: [], size: 0, toCome: 0 };
    const partial = this.#partial;
    if (!partial) return;
    const part = info.slice(starts ? 2 : 1);
    partial.parts.push(part);
    partial.size += part.length;
    partial.toCome = info[0] & ~FIRST;
    if (partial.toCome > 0) return;
    this.#partial = undefined;
    this.#deliver({ pid: partial.pid, info: concat(partial.parts) });
  }
}

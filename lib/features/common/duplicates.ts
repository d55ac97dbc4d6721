import { RecentMap } from "../../base/recent_map.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";

/** How long a UI frame that was sent is not sent again. */
export const DUPLICATE_TIME = 30_000;

const CAPACITY = 8192;
const PADDING: readonly number[] = [0x0a, 0x0d, 0x20];

/** Keys that are remembered for a time. Once it is full, the oldest are forgotten early. */
export class Memory {
  readonly #length: number;
  readonly #times = new RecentMap<string, number>(CAPACITY);

  constructor(length: number) {
    this.#length = length;
  }

  add(key: string, now: number): void {
    this.#times.set(key, now);
  }

  /** How long ago a key was added, if it is still remembered. */
  age(key: string, now: number): number | undefined {
    const age = now - (this.#times.get(key) ?? -Infinity);
    return age < this.#length ? age : undefined;
  }

  has(key: string, now: number): boolean {
    return this.age(key, now) !== undefined;
  }

  delete(key: string): void {
    this.#times.delete(key);
  }
}

/** What every copy of a UI frame has in common, whatever its path. */
export function contentKey({ src, dest, pid, info }: Frame): string {
  let end = info.length;
  // Some digipeaters and gateways add or strip these at the end of a text.
  while (pid === PID_TEXT && PADDING.includes(info[end - 1])) end--;
  return `${src}>${dest} ${pid} ${fingerprint(info, end)}`;
}

/** A 64-bit hash, so that a table's size does not depend on the length of frames. */
export function fingerprint(bytes: Uint8Array, end: number = bytes.length): string {
  let [first, second] = [0x811c9dc5, end];
  for (let at = 0; at < end; at++) {
    first = Math.imul(first ^ bytes[at], 0x01000193);
    second = Math.imul((second << 13 | second >>> 19) + bytes[at], 0x9e3779b1);
  }
  return `${first} ${second}`;
}

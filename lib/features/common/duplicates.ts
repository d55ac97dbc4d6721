import { RecentMap } from "../../base/recent_map.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";

/** A UI frame is not sent twice within this time. */
export const DUPLICATE_WINDOW_MS = 30_000;

const MAX_KEYS = 8192;
const TRAILING_BLANKS: readonly number[] = [0x0a, 0x0d, 0x20];

/** A set whose keys expire. When it is full, the oldest key is forgotten early. */
export class RecentKeys {
  readonly #lifetime: number;
  readonly #times = new RecentMap<string, number>(MAX_KEYS);

  constructor(lifetime: number) {
    this.#lifetime = lifetime;
  }

  add(key: string, now: number): void {
    this.#times.set(key, now);
  }

  /** How long ago a key was added, if it is still remembered. */
  age(key: string, now: number): number | undefined {
    const age = now - (this.#times.get(key) ?? -Infinity);
    return age < this.#lifetime ? age : undefined;
  }

  has(key: string, now: number): boolean {
    return this.age(key, now) !== undefined;
  }

  delete(key: string): void {
    this.#times.delete(key);
  }
}

/** Identifies a UI frame for duplicate checks: everything but its path. */
export function contentKey({ src, dest, pid, info }: Frame): string {
  let end = info.length;
  // Some digipeaters and gateways add or strip these at the end of a text.
  while (pid === PID_TEXT && TRAILING_BLANKS.includes(info[end - 1])) end--;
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

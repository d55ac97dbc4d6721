import { concat, NO_BYTES } from "../../base/bytes.ts";

/** The most that is remembered of what a peer sends before it answers XID. */
const MAX_GREETING = 4096;

/**
 * Lets a link be called again unnoticed when the peer drops it at XID. The peer then greets us a
 * second time, and what the application already has is left out.
 */
export class GreetingFilter {
  /** What has been delivered so far; nothing once that is too much. */
  #delivered: Uint8Array | undefined = NO_BYTES;
  /** What the peer has yet to repeat. */
  #awaited: Uint8Array = NO_BYTES;

  /** Notes that the link starts again. False means that what was delivered is not known. */
  expectRepeat(): boolean {
    this.#awaited = this.#delivered ?? NO_BYTES;
    return this.#delivered !== undefined;
  }

  /** Gives the part of the data that is new, or nothing if it differs from the first greeting. */
  filter(data: Uint8Array): Uint8Array | undefined {
    const awaited = this.#awaited;
    if (awaited.length > 0) {
      const overlap = Math.min(awaited.length, data.length);
      if (data.subarray(0, overlap).some((byte, i) => byte !== awaited[i])) return undefined;
      this.#awaited = awaited.subarray(overlap);
      return data.subarray(overlap);
    }
    const before = this.#delivered;
    const fits = before && before.length + data.length <= MAX_GREETING;
    this.#delivered = fits ? concat([before, data.slice()]) : undefined;
    return data;
  }
}

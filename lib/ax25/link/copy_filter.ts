import { fcs } from "../framing/crc.ts";

/** How many delivered frames are remembered. It is a whole number of rounds in either modulus. */
const REMEMBERED = 128;
/** After a false alarm, this many frames are taken unchecked. */
const FRAMES_TRUSTED = 1024;

/**
 * Recognises a late copy of an earlier I frame by its data, when it has the N(S) that is expected
 * next. That protects us from a sender that reuses its numbers too soon. A frame that merely repeats
 * earlier data is rejected once, and taken when the peer sends it again.
 */
export class CopyFilter {
  readonly #checksums: number[] = [];
  readonly #times: number[] = [];
  /** Frames that were rejected once. The receive window caps them. */
  readonly #suspected = new Set<number>();
  /** No frame with a lower number is suspected, because the data has been seen to repeat. */
  #trustedBelow = 0;

  /** Notes a frame that is delivered. Its number is counted without wrapping. */
  remember(number: number, info: Uint8Array, modulo: number, now: number): void {
    const checksum = fcs(info);
    if (this.#suspected.delete(number) && this.#matches(number, checksum, modulo, -Infinity)) {
      this.#trustedBelow = number + FRAMES_TRUSTED;
    }
    // In a run of equal frames, the next is likely to be the same again.
    if (checksum === this.#checksums[(number + REMEMBERED - 1) % REMEMBERED]) {
      this.#trustedBelow = Math.max(this.#trustedBelow, number + REMEMBERED / 2);
    }
    this.#checksums[number % REMEMBERED] = checksum;
    this.#times[number % REMEMBERED] = now;
  }

  /** Whether a frame has the data of one with the same N(S) that was delivered after `since`. */
  rejects(number: number, info: Uint8Array, modulo: number, since: number): boolean {
    if (number < this.#trustedBelow || this.#suspected.has(number)) return false;
    if (!this.#matches(number, fcs(info), modulo, since)) return false;
    this.#suspected.add(number);
    return true;
  }

  #matches(number: number, checksum: number, modulo: number, since: number): boolean {
    for (let index = number % modulo; index < REMEMBERED; index += modulo) {
      if (this.#checksums[index] === checksum && this.#times[index] > since) return true;
    }
    return false;
  }
}

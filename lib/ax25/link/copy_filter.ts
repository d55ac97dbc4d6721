import { fcs } from "../framing/crc.ts";

/** How many delivered frames are remembered. It is a whole number of rounds in either modulus. */
const REMEMBERED = 128;

/**
 * Recognises a late copy of an earlier I frame by its data, when it has the N(S) that is expected
 * next. That protects us from a sender that reuses its numbers too soon. A frame that merely repeats
 * earlier data is rejected once, and taken when the peer sends it again.
 */
export class CopyFilter {
  readonly #checksums: number[] = [];
  readonly #times: number[] = [];
  #suspected = -1;
  /** Whether the latest frame repeated earlier data too, as each does in a file of one pattern. */
  #repeating = false;

  /** Notes a frame that is delivered. Its number is counted without wrapping. */
  remember(number: number, info: Uint8Array, modulo: number, now: number): void {
    const checksum = fcs(info);
    this.#repeating = checksum === this.#checksums[(number + REMEMBERED - 1) % REMEMBERED] ||
      this.#matches(number, checksum, modulo, -Infinity);
    this.#checksums[number % REMEMBERED] = checksum;
    this.#times[number % REMEMBERED] = now;
  }

  /** Whether a frame has the data of one with the same N(S) that was delivered after `since`. */
  rejects(number: number, info: Uint8Array, modulo: number, since: number): boolean {
    if (this.#repeating || number === this.#suspected) return false;
    if (!this.#matches(number, fcs(info), modulo, since)) return false;
    this.#suspected = number;
    return true;
  }

  #matches(number: number, checksum: number, modulo: number, since: number): boolean {
    for (let index = number % modulo; index < REMEMBERED; index += modulo) {
      if (this.#checksums[index] === checksum && this.#times[index] > since) return true;
    }
    return false;
  }
}

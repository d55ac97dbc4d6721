/** Frames are grouped by the length of their data. These are the upper limits, in bytes. */
const LENGTH_LIMITS = [32, 64, 128];
/** Addresses, control, PID and FCS. */
const OVERHEAD = 18;
const MIN_LONG_LOST = 8;
const MIN_SHORT_SENT = 6;
const MIN_LONG_LOSS_RATE = 0.35;
/** How many standard deviations the two rates must be apart, for chance to be ruled out. */
const MIN_DEVIATIONS = 3.2;
/** The loss that the suggested length should stay under. */
const TARGET_LOSS_RATE = 0.25;

interface Tally {
  sent: number;
  lost: number;
  bytes: number;
}

/** The evidence that loss depends on length. */
export interface LengthBias {
  /** The length above which a frame counts as long. */
  readonly limit: number;
  readonly long: Tally;
  readonly short: Tally;
  /** A length that should get through. */
  readonly paclen: number;
}

/** Counts one station's lost and delivered frames by length. A poll or a call has length 0. */
export class LossStats {
  readonly #tallies: Tally[] = Array.from({ length: LENGTH_LIMITS.length + 1 }, empty);

  /** The I frames alone, whose loss does not include that of an answer. */
  readonly data: Tally = empty();

  add(length: number, lost: boolean): void {
    if (length > 0) count(this.data, length, lost);
    count(this.#tallies[LENGTH_LIMITS.findLastIndex((limit) => length > limit) + 1], length, lost);
  }

  bias(): LengthBias | undefined {
    for (let split = LENGTH_LIMITS.length; split > 0; split--) {
      const long = this.#tallies.slice(split).reduce(plus);
      if (long.lost < MIN_LONG_LOST) continue;
      const short = this.#tallies.slice(0, split).reduce(plus);
      const [high, low, both] = [long, short, plus(long, short)].map((t) => t.lost / t.sent);
      const deviation = Math.sqrt(both * (1 - both) * (1 / long.sent + 1 / short.sent));
      const clear = high >= MIN_LONG_LOSS_RATE && high >= 2.5 * low &&
        high - low >= MIN_DEVIATIONS * deviation;
      if (short.sent < MIN_SHORT_SENT || !clear) continue;
      const limit = LENGTH_LIMITS[split - 1];
      return { limit, long, short, paclen: Math.min(limit, suggestedPaclen(long)) };
    }
    return undefined;
  }
}

/** Assumes independent byte errors. Below 64 bytes, headers and turnarounds outweigh the gain. */
export function suggestedPaclen({ sent, lost, bytes }: Tally): number {
  const survival = Math.max(1 - lost / sent, 1 / (sent + 1));
  const lossAt = (length: number): number =>
    1 - survival ** ((length + OVERHEAD) / (bytes / sent + OVERHEAD));
  return lossAt(128) <= TARGET_LOSS_RATE ? 128 : 64;
}

function count(tally: Tally, length: number, lost: boolean): void {
  tally.sent++;
  tally.lost += Number(lost);
  tally.bytes += length;
}

function empty(): Tally {
  return { sent: 0, lost: 0, bytes: 0 };
}

function plus(a: Tally, b: Tally): Tally {
  return { sent: a.sent + b.sent, lost: a.lost + b.lost, bytes: a.bytes + b.bytes };
}

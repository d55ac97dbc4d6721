/** The longest data of each class of frame but the last, in bytes. */
const CLASSES = [32, 64, 128];
/** Addresses, control, PID and FCS. */
const OVERHEAD = 18;
const [LEAST_LOST, LEAST_SHORT, LEAST_RATE] = [8, 6, 0.35];
/** How many standard deviations the two rates must be apart, for chance to be ruled out. */
const SIGNIFICANT = 3.2;
/** The loss that the suggested length should stay under. */
const BEARABLE = 0.25;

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

/** The fates of one station's frames, by their length. A poll or a call is a frame without data. */
export class Losses {
  readonly #tallies: Tally[] = Array.from({ length: CLASSES.length + 1 }, empty);

  /** The I frames alone, whose loss does not include that of an answer. */
  readonly data: Tally = empty();

  add(length: number, lost: boolean): void {
    if (length > 0) count(this.data, length, lost);
    count(this.#tallies[CLASSES.findLastIndex((limit) => length > limit) + 1], length, lost);
  }

  bias(): LengthBias | undefined {
    for (let split = CLASSES.length; split > 0; split--) {
      const long = this.#tallies.slice(split).reduce(plus);
      if (long.lost < LEAST_LOST) continue;
      const short = this.#tallies.slice(0, split).reduce(plus);
      const [high, low, both] = [long, short, plus(long, short)].map((t) => t.lost / t.sent);
      const deviation = Math.sqrt(both * (1 - both) * (1 / long.sent + 1 / short.sent));
      const clear = high >= LEAST_RATE && high >= 2.5 * low &&
        high - low >= SIGNIFICANT * deviation;
      if (short.sent < LEAST_SHORT || !clear) continue;
      const limit = CLASSES[split - 1];
      return { limit, long, short, paclen: Math.min(limit, bearableLength(long)) };
    }
    return undefined;
  }
}

/** Takes every byte to be as much at risk as any other. Below 64, headers and turns cost more. */
export function bearableLength({ sent, lost, bytes }: Tally): number {
  const survival = Math.max(1 - lost / sent, 1 / (sent + 1));
  const lossAt = (length: number): number =>
    1 - survival ** ((length + OVERHEAD) / (bytes / sent + OVERHEAD));
  return lossAt(128) <= BEARABLE ? 128 : 64;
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

/** No packet channel in use is slower than HF. */
const SLOWEST_BITRATE = 300;
/** How far the learnt rate may be from the setting, either way. */
const MAX_FACTOR = 32;
/** How far a measured airtime may be from the calculated one, owing to bit stuffing and jitter. */
const TOLERANCE = 0.1;
/** How many slow answers in a row overrule a rate that has been confirmed. */
const SLOW_ANSWERS_TO_OVERRULE = 3;
/** How many gaps in a row must fit one rate for their frames to be taken for one transmission. */
const EVEN_GAPS_NEEDED = 2;
/** The same to overrule a faster rate that has been confirmed, since lost frames leave even gaps too. */
const EVEN_GAPS_TO_OVERRULE = 9;

/**
 * Learns a channel's real speed, which a KISS TNC does not report. The usual rates differ by powers
 * of two, so the result is the `bitrate` setting times such a power. The airtimes that it is given
 * are calculated at the rate now believed.
 */
export class BitRateEstimate {
  /** The real rate, as a multiple of the setting. */
  factor = 1;
  /** Whether the channel has shown that it is not slower than is believed. */
  confirmed = false;

  readonly #minFactor: number;
  #slowAnswers = 0;
  #gapFactor = 0;
  #evenGaps = 0;

  constructor(bitrate: number) {
    const slowest = 2 ** Math.ceil(Math.log2(SLOWEST_BITRATE / bitrate));
    this.#minFactor = Math.min(1, Math.max(1 / MAX_FACTOR, slowest));
  }

  /** How many times as long as calculated a transmission may yet turn out to take. */
  get possibleSlowdown(): number {
    return this.confirmed ? 1 : this.factor / this.#minFactor;
  }

  /** Takes frames that were acknowledged within `elapsed`, which proves that they had left by then. */
  sentWithin(airtime: number, elapsed: number): void {
    if (elapsed >= 2 * airtime * (1 - TOLERANCE)) return;
    const speedUp = 2 ** Math.ceil(Math.log2(airtime * (1 - TOLERANCE) / elapsed));
    this.#set(this.factor * Math.max(1, speedUp), true);
  }

  /**
   * Takes a burst whose answer came after `elapsed`, not counting other traffic. A late answer proves
   * nothing, since polls may have been lost, or a station that we cannot decode may have sent.
   */
  answeredAfter(airtime: number, elapsed: number, usualWait: number): void {
    const slowDown = 2 ** Math.floor(Math.log2((elapsed - usualWait) / airtime * (1 + TOLERANCE)));
    if (!(slowDown >= 2)) {
      this.#slowAnswers = 0;
      this.confirmed ||= elapsed >= airtime && elapsed < 2 * airtime;
    } else if (!this.confirmed || ++this.#slowAnswers >= SLOW_ANSWERS_TO_OVERRULE) {
      this.#set(this.factor / slowDown, false);
    }
  }

  /** Takes a frame that was heard `gap` after the one before. In a burst, that is its airtime. */
  heard(airtime: number, gap: number): void {
    const ratio = airtime / gap;
    const nearest = 2 ** Math.round(Math.log2(ratio));
    const factor = this.factor * nearest;
    const isPlausible = Math.abs(ratio / nearest - 1) < TOLERANCE / 2 &&
      factor >= this.#minFactor && factor <= MAX_FACTOR;
    this.#evenGaps = !isPlausible ? 0 : factor === this.#gapFactor ? this.#evenGaps + 1 : 1;
    this.#gapFactor = factor;
    const needed = this.confirmed && nearest < 1 ? EVEN_GAPS_TO_OVERRULE : EVEN_GAPS_NEEDED;
    if (this.#evenGaps >= needed) this.#set(factor, true);
  }

  /** Gives up a rate above the setting, since the modem may have been changed. */
  doubt(): void {
    if (this.factor > 1) this.#set(1, false);
  }

  #set(factor: number, confirmed: boolean): void {
    this.factor = Math.min(MAX_FACTOR, Math.max(this.#minFactor, factor));
    this.confirmed = confirmed;
    this.#slowAnswers = 0;
  }
}

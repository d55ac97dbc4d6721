import type { Outbox } from "./outbox.ts";
import type { RoundTrip } from "./round_trip.ts";
import type { LinkSettings } from "./settings.ts";
import type { Terms } from "./terms.ts";

const LENGTHS = [256, 224, 192, 160, 128, 96, 64];
/** About how many frames the estimate of loss remembers. */
const REMEMBERED_FRAMES = 100;
/** A link starts as if this many frames had got through, so that one loss changes little. */
const ASSUMED_SUCCESSES = 3;
/** The most times that one frame stands in one transmission. */
export const MAX_COPIES = 3;

/** The size of the frames of a burst, and how many may be unacknowledged. */
export interface Shape {
  readonly paclen: number;
  readonly window: number;
}

/** Chooses the frame length and window from the loss seen, assuming independent bit errors. */
export class Tuning {
  readonly #out: Outbox;
  readonly #roundTrip: RoundTrip;
  #frames = 0;
  #bytes = 0;
  #lost = 0;

  constructor(out: Outbox, roundTrip: RoundTrip) {
    this.#out = out;
    this.#roundTrip = roundTrip;
  }

  /** Learns the fate of one transmission of an I frame. */
  observe(dataLength: number, lost: boolean): void {
    const keep = 1 - 1 / REMEMBERED_FRAMES;
    this.#frames = this.#frames * keep + 1;
    this.#bytes = this.#bytes * keep + this.#out.overhead + dataLength;
    this.#lost = this.#lost * keep + Number(lost);
  }

  /** The chance that a frame with this much data is lost. */
  loss(dataLength: number): number {
    if (this.#lost === 0) return 0;
    const survival = 1 - this.#lost / (this.#frames + ASSUMED_SUCCESSES);
    return 1 - survival ** ((this.#out.overhead + dataLength) * this.#frames / this.#bytes);
  }

  /** The shape with the best expected goodput, within the terms and what the settings pin. */
  shape(terms: Terms, settings: LinkSettings, selective: boolean): Shape {
    const shorter = settings.paclen ? [] : LENGTHS.filter((length) => length < terms.paclen);
    let best = { paclen: terms.paclen, window: terms.window, goodput: 0 };
    if (this.#lost === 0) return best;
    for (const paclen of [terms.paclen, ...shorter]) {
      const [air, arrives] = [this.#out.airtime(paclen), 1 - this.loss(paclen)];
      const fits = Math.max(1, Math.floor(settings.burst / air));
      const least = settings.window || selective ? terms.window : 1;
      for (let window = terms.window; window >= least; window--) {
        const sent = Math.min(window, fits);
        // With SREJ, a full window waits for one more round to mend its gaps. With REJ, only the
        // frames before the first loss count.
        const rounds = selective ? 1 + (1 - arrives ** sent) * sent / window : 1;
        const useful = selective || arrives === 1
          ? sent * arrives
          : arrives * (1 - arrives ** sent) / (1 - arrives);
        const goodput = useful * paclen / (sent * air + rounds * this.#turnaround);
        if (goodput > best.goodput) best = { paclen, window, goodput };
      }
    }
    return best;
  }

  /**
   * How often to send each of `count` frames that the link cannot go on without. A copy is worth
   * its airtime when it is likely enough to save a round.
   */
  copies(dataLength: number, count: number): number {
    const loss = this.loss(dataLength);
    const roundsLeft = (copies: number): number =>
      1 - (1 - loss ** copies) ** count +
      count * loss ** (copies + 1);
    let copies = 1;
    for (; copies < MAX_COPIES; copies++) {
      const saved = (roundsLeft(copies) - roundsLeft(copies + 1)) * this.#turnaround;
      if (saved <= count * this.#out.airtime(dataLength) * (1 - loss ** copies)) break;
    }
    return copies;
  }

  /** Whether to send a frame that may have arrived, when learning that it did not takes a round. */
  isWorthGuessing(dataLength: number): boolean {
    const loss = this.loss(dataLength);
    return loss * this.#turnaround > (1 - loss) * this.#out.airtime(dataLength);
  }

  /** Whether a short frame should carry the poll, because this I frame might not arrive. */
  needsOwnPoll(dataLength: number): boolean {
    return (this.loss(dataLength) - this.loss(0)) * this.#turnaround > this.#out.airtime(0);
  }

  /** The time that one more round costs, besides its data. */
  get #turnaround(): number {
    return this.#roundTrip.smoothed + this.#out.air.txdelay + 2 * this.#out.airtime(0);
  }
}

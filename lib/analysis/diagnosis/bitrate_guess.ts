import { airtime } from "../../ax25/link/air_queue.ts";

const USUAL_RATES = [300, 1200, 2400, 4800, 9600, 19_200, 38_400];
const TOLERANCE = 0.1;
/** Shorter frames are over too soon to be timed. */
const LEAST_LENGTH = 60;
const LEAST_VOTES = 3;

/** Tells the bit rate from frames that follow each other in one transmission. */
export class BitrateGuess {
  bitrate: number | undefined;
  readonly #votes = USUAL_RATES.map(() => 0);

  /** Takes a frame that ended `gap` milliseconds after another from the same transmitter. */
  add(length: number, gap: number): void {
    if (length < LEAST_LENGTH) return;
    const implied = airtime(length, gap);
    const index = USUAL_RATES.findIndex((rate) => Math.abs(implied / rate - 1) < TOLERANCE);
    if (index < 0) return;
    this.#votes[index]++;
    // A pause can make a channel look slower, but nothing makes it look faster for long.
    const needed = Math.max(LEAST_VOTES, Math.max(...this.#votes) / 4);
    this.bitrate = USUAL_RATES.findLast((_, i) => this.#votes[i] >= needed);
  }
}

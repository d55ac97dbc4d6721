const MAX_T1 = 120_000;
/** Each timeout adds this share to T1. Doubling would take an hour to fail. */
const BACK_OFF = 1 / 6;
const MAX_BACK_OFF = 4;
/** Scheduling alone can make one answer this much quicker than another. */
export const JITTER = 50;
/** An answer that takes less than this share of the quickest so far is one to an earlier frame. */
const EARLIEST_ANSWER = 0.5;
/** How much longer than usual a round trip may be before a frame counts as lost, not late. */
const REORDERING_SHARE = 1 / 4;
/** When this many answers in a row needed a second poll, the path has probably become slower. */
const SLOW_ANSWERS_TO_SAMPLE = 3;

/** How long the peer takes to answer once our frames have left, and so how long T1 is (6.7.1.1). */
export class RoundTrip {
  readonly #duplex: boolean;
  #initial: number;
  #smoothed: number;
  #deviation = 0;
  #measured = false;
  /** The shortest time that is known to have held a round trip. */
  #upperBound = Infinity;
  #slowAnswers: number[] = [];
  #timeouts = 0;
  #fastest = Infinity;
  #rejectedAnswer = false;

  constructor(t1: number, digipeaters: number, duplex: boolean = false) {
    this.#duplex = duplex;
    this.#initial = t1 * (2 * digipeaters + 1);
    this.#smoothed = this.#initial / 2;
  }

  get smoothed(): number {
    return this.#smoothed;
  }

  /** The round trip, erring on the long side while it has not been measured. */
  get estimate(): number {
    if (!this.isBounded) return this.#smoothed;
    return Math.max(this.#upperBound, this.#measured ? this.#smoothed : 0);
  }

  /** Whether anything has been measured, if only an upper bound. */
  get isBounded(): boolean {
    return this.#upperBound !== Infinity;
  }

  /** The least time in which a frame was handed to the TNC and answered, or Infinity. */
  get fastest(): number {
    return this.#fastest;
  }

  /** The time after which a frame that has not been acknowledged is more likely lost than late. */
  get overdue(): number {
    return Math.min(this.t1(true), this.estimate * (1 + REORDERING_SHARE) + 2 * this.#deviation);
  }

  /** T1. Without a poll the peer may sit on its acknowledgement, so the wait is never shortened. */
  t1(polled: boolean): number {
    // Twice the mean is too short where p-persistence makes the wait for the channel vary widely.
    const expected = this.#smoothed + Math.max(this.#smoothed, 4 * this.#deviation);
    const least = this.#initial / (polled ? 2 : 1);
    const backOff = Math.min(MAX_BACK_OFF, 1 + BACK_OFF * this.#timeouts);
    const t1 = Math.max(
      Math.max(least, expected) * backOff,
      this.estimate * (1 + REORDERING_SHARE),
    );
    return Math.max(least, Math.min(MAX_T1, t1));
  }

  /** Takes the greater T1, as XID asks. */
  raiseTo(t1: number): void {
    if (t1 <= this.#initial) return;
    this.#initial = t1;
    if (!this.#duplex) this.#smoothed = Math.max(this.#smoothed, t1 / 2);
  }

  /** The back-off stays until the next sample, or a slow path would never yield one. */
  timedOut(): void {
    this.#timeouts++;
    // What was rejected as too soon may have been the answer after all.
    if (this.#rejectedAnswer) this.#fastest = Infinity;
    this.#rejectedAnswer = false;
  }

  /** Takes the time from when something that was sent only once left the TNC, to its answer. */
  sample(waited: number): void {
    const error = Math.min(waited, MAX_T1) - this.#smoothed;
    // A duplex path is steady, so one sample replaces the guess. One radio turnaround may be luck.
    if (!this.#measured && this.#duplex) {
      this.#smoothed += error;
    } else {
      this.#smoothed += error / 8;
      this.#deviation += (Math.abs(error) - this.#deviation) / 4;
    }
    this.sampleUpperBound(waited);
    this.#measured = true;
    this.#slowAnswers = [];
    this.#timeouts = 0;
    this.#rejectedAnswer = false;
  }

  /** Takes the time from the first of several tries to an answer, which may be to any of them. */
  sampleUpperBound(waited: number): void {
    this.#upperBound = Math.min(this.#upperBound, Math.max(0, waited), MAX_T1);
  }

  /** Takes such a time on a duplex path, where T1's back-off alone cannot follow a much longer route. */
  sampleSlowAnswer(waited: number): void {
    if (this.#slowAnswers.push(waited) >= SLOW_ANSWERS_TO_SAMPLE) {
      this.sample(Math.min(...this.#slowAnswers));
    }
  }

  /** Takes the time in which a frame that was sent only once was handed to the TNC and answered. */
  answeredWithin(time: number): void {
    this.#fastest = Math.min(this.#fastest, time, this.#duplex ? Infinity : this.#initial);
  }

  /** Whether a frame comes too soon after one of ours to be the answer to it. */
  isTooSoon(elapsed: number): boolean {
    const tooSoon = this.#fastest !== Infinity &&
      elapsed < this.#fastest * EARLIEST_ANSWER - JITTER;
    this.#rejectedAnswer ||= tooSoon;
    return tooSoon;
  }
}

const MAX_T1 = 120_000;
/** Each timeout adds this share to T1, up to the limit: doubling would take an hour to fail. */
const [BACK_OFF, MAX_BACK_OFF] = [1 / 6, 4];
/** Scheduling alone can make one answer this much quicker than another. */
const JITTER = 50;

/** How long the peer takes to answer once our frames have left, and so how long T1 is. */
export class RoundTrip {
  #initial: number;
  #smoothed: number;
  #deviation = 0;
  #timeouts = 0;
  #fastest = Infinity;
  #doubted = false;

  constructor(t1: number, digipeaters: number) {
    this.#initial = t1 * (2 * digipeaters + 1);
    this.#smoothed = this.#initial / 2;
  }

  get smoothed(): number {
    return this.#smoothed;
  }

  /** T1. Without a poll the peer may sit on its acknowledgement, so the wait is never shortened. */
  t1(polled: boolean): number {
    // Twice the mean is too short where p-persistence makes the wait for the channel vary widely.
    const measured = this.#smoothed + Math.max(this.#smoothed, 4 * this.#deviation);
    const least = this.#initial / (polled ? 2 : 1);
    const backOff = Math.min(MAX_BACK_OFF, 1 + BACK_OFF * this.#timeouts);
    return Math.max(least, Math.min(MAX_T1, Math.max(least, measured) * backOff));
  }

  /** Takes the greater T1, as XID asks. */
  raiseTo(t1: number): void {
    if (t1 <= this.#initial) return;
    this.#initial = t1;
    this.#smoothed = Math.max(this.#smoothed, t1 / 2);
  }

  /** The back-off stays until the next sample, or a slow path would never yield one. */
  timedOut(): void {
    this.#timeouts++;
    // What was turned down as too soon may have been the answer after all.
    if (this.#doubted) this.#fastest = Infinity;
    this.#doubted = false;
  }

  /** Takes the time from when something that was sent only once left the TNC, to its answer. */
  sample(waited: number): void {
    const error = Math.min(waited, MAX_T1) - this.#smoothed;
    this.#smoothed += error / 8;
    this.#deviation += (Math.abs(error) - this.#deviation) / 4;
    this.#timeouts = 0;
    this.#doubted = false;
  }

  /** Takes a time in which a frame was handed to the TNC and answered, or could have been. */
  answeredWithin(time: number): void {
    this.#fastest = Math.min(this.#fastest, time, this.#initial);
  }

  /** Whether a frame comes too soon after one of ours to be the answer to it. */
  isTooSoon(elapsed: number): boolean {
    const tooSoon = this.#fastest !== Infinity && elapsed < this.#fastest / 2 - JITTER;
    this.#doubted ||= tooSoon;
    return tooSoon;
  }
}

const MAX_T1 = 120_000;
/** Each timeout adds this share to T1, up to the limit: doubling would take an hour to fail. */
const [BACK_OFF, MAX_BACK_OFF] = [1 / 6, 4];
/** Scheduling alone can make one answer this much quicker than another. */
const JITTER = 50;

/** How long the peer takes to answer once our frames have left, and so how long T1 is. */
export class RoundTrip {
  #initial: number;
  #smoothed: number;
  #fastest = Infinity;
  #timeouts = 0;

  constructor(t1: number, digipeaters: number) {
    this.#initial = t1 * (2 * digipeaters + 1);
    this.#smoothed = this.#initial / 2;
  }

  get smoothed(): number {
    return this.#smoothed;
  }

  /** T1. Without a poll the peer may sit on its acknowledgement, so the wait is never shortened. */
  t1(polled: boolean): number {
    const measured = Math.max(2 * this.#smoothed, this.#initial / (polled ? 2 : 1));
    const backOff = Math.min(MAX_BACK_OFF, 1 + BACK_OFF * this.#timeouts);
    return Math.max(this.#initial / 2, Math.min(MAX_T1, measured * backOff));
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
  }

  /**
   * Takes the answer to something that was sent only once.
   *
   * @param waited The time since it left the TNC.
   * @param whole The time since it was handed to the TNC.
   */
  sample(waited: number, whole: number): void {
    this.#smoothed += (Math.min(waited, MAX_T1) - this.#smoothed) / 8;
    this.answeredWithin(whole);
    this.#timeouts = 0;
  }

  /** Takes the time from handing a frame over to what may be its answer. */
  answeredWithin(whole: number): void {
    this.#fastest = Math.min(this.#fastest, whole);
  }

  /** Whether a frame comes too soon after one of ours to be the answer to it. */
  isTooSoon(elapsed: number): boolean {
    return this.#fastest !== Infinity &&
      elapsed < Math.min(this.#fastest, this.#initial) / 2 - JITTER;
  }
}

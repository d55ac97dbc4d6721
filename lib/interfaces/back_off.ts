const [FIRST_RETRY, LONGEST_RETRY] = [500, 15_000];

/** The waits between tries to open something again. */
export class BackOff {
  #delay = FIRST_RETRY;

  next(): number {
    const delay = this.#delay;
    this.#delay = Math.min(2 * delay, LONGEST_RETRY);
    return delay;
  }

  /** Notes how long it stayed open. What fails again at once is not given a fresh start. */
  lasted(time: number): void {
    if (time > LONGEST_RETRY) this.#delay = FIRST_RETRY;
  }
}

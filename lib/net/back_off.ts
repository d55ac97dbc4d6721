/** The waits between tries to open something again, which double from `first` to `longest`. */
export class BackOff {
  readonly #first: number;
  readonly #longest: number;
  readonly #steady: number;
  #delay: number;

  /** What stays open for longer than `steady` starts again from the first wait. */
  constructor(first: number = 500, longest: number = 15_000, steady: number = longest) {
    this.#first = this.#delay = first;
    this.#longest = longest;
    this.#steady = steady;
  }

  next(): number {
    const delay = this.#delay;
    this.#delay = Math.min(2 * delay, this.#longest);
    return delay;
  }

  /** Notes how long it stayed open. */
  lasted(time: number): void {
    if (time > this.#steady) this.#delay = this.#first;
  }
}

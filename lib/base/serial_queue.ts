/** Runs pieces of work one at a time, in the order in which they are given, and never at once. */
export class SerialQueue {
  #last: Promise<unknown> = Promise.resolve();

  /** Resolves when all that was given so far is over, whether or not it failed. */
  get over(): Promise<unknown> {
    return this.#last;
  }

  take<T>(work: () => T | Promise<T>): Promise<T> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => {});
    return done;
  }
}

/** Runs tasks one at a time, in the order given. A task never starts before `run` has returned. */
export class SerialQueue {
  #last: Promise<unknown> = Promise.resolve();

  /** Resolves when every task given so far has finished or failed. */
  get idle(): Promise<unknown> {
    return this.#last;
  }

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const done = this.#last.then(task);
    this.#last = done.catch(() => {});
    return done;
  }
}

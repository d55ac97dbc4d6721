import { Condition } from "./condition.ts";

/** Things that arrive by callback, for one reader to loop over. What passes the cap is dropped. */
export class Inbox<T> implements AsyncIterable<T> {
  readonly #capacity: number;
  readonly #items: T[] = [];
  readonly #condition = new Condition();
  #end: { failed: boolean; error?: unknown } | undefined;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** False means that the item was dropped. */
  push(item: T): boolean {
    if (this.#end || this.#items.length >= this.#capacity) return false;
    this.#items.push(item);
    this.#condition.changed();
    return true;
  }

  /** Ends the reader's loop, after what has arrived. */
  end(): void {
    this.#end ??= { failed: false };
    this.#condition.changed();
  }

  /** Makes the reader's loop throw, after what has arrived. */
  fail(error: unknown): void {
    this.#end ??= { failed: true, error };
    this.#condition.changed();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    while (this.#items.length > 0 || !this.#end) {
      yield* this.#items.splice(0);
      await this.#condition.until(() => this.#items.length > 0 || this.#end !== undefined);
    }
    if (this.#end.failed) throw this.#end.error;
  }
}

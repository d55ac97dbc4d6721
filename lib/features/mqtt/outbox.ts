import type { Message } from "../../ports/mqtt/session.ts";

const MAX_BYTES = 32 * 1024 * 1024;

/** The messages that a broker has yet to confirm. When it is full, the oldest are dropped. */
export class Outbox {
  /** How many messages have been dropped. */
  dropped = 0;

  readonly #capacity: number;
  readonly #messages = new Map<number, Message>();
  #bytes = 0;
  /** The numbers of the oldest message, the first that is unsent, and the one to come. */
  #oldest = 0;
  #unsent = 0;
  #next = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get length(): number {
    return this.#messages.size;
  }

  add(message: Message): void {
    this.#messages.set(this.#next++, message);
    this.#bytes += message.payload.length;
    while (this.length > this.#capacity || this.#bytes > MAX_BYTES) {
      this.confirm(this.#oldest);
      this.dropped++;
    }
  }

  /** The next message to send, with its number. It stays until it is confirmed. */
  take(): [number, Message] | undefined {
    for (let at = Math.max(this.#unsent, this.#oldest); at < this.#next; at++) {
      const message = this.#messages.get(at);
      this.#unsent = at + 1;
      if (message) return [at, message];
    }
    return undefined;
  }

  confirm(number: number): void {
    this.#bytes -= this.#messages.get(number)?.payload.length ?? 0;
    this.#messages.delete(number);
    while (this.#oldest < this.#next && !this.#messages.has(this.#oldest)) this.#oldest++;
  }

  /** Marks all unconfirmed messages as unsent. */
  rewind(): void {
    this.#unsent = this.#oldest;
  }
}

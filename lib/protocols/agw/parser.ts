import { ByteQueue } from "../../base/byte_queue.ts";
import { AxError } from "../../base/errors.ts";
import { type AgwMessage, dataLength, decodeMessage, HEADER_LENGTH } from "./message.ts";

/** The most data that one message may carry, unless a parser is given another cap. */
export const MAX_DATA_LENGTH = 64 * 1024;

/** Cuts a stream of bytes into messages. */
export class AgwParser {
  readonly #unparsed = new ByteQueue();
  readonly #maxDataLength: number;

  constructor(maxDataLength: number = MAX_DATA_LENGTH) {
    this.#maxDataLength = maxDataLength;
  }

  /** How many bytes wait for the rest of their message. */
  get pending(): number {
    return this.#unparsed.length;
  }

  /**
   * Copies a chunk in, and gives the messages that are whole, which are the caller's to keep. At a
   * length beyond the cap the iterator throws an `AxError`. AGW has no way to find the next
   * message after that, so the stream must be closed.
   */
  push(chunk: Uint8Array): Generator<AgwMessage, void> {
    this.#unparsed.push(chunk);
    return this.#messages();
  }

  *#messages(): Generator<AgwMessage, void> {
    while (this.#unparsed.length >= HEADER_LENGTH) {
      const length = dataLength(this.#unparsed.peek());
      if (length > this.#maxDataLength) {
        throw new AxError(
          `this is not AGW: a message claims ${length} bytes, and the most is ${this.#maxDataLength}`,
        );
      }
      if (this.#unparsed.length < HEADER_LENGTH + length) return;
      yield decodeMessage(this.#unparsed.take(HEADER_LENGTH + length));
    }
  }
}

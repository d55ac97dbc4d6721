import { ByteQueue } from "../../base/byte_queue.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { LineReader } from "../../base/line_reader.ts";

const CR = 0x0d;
const LF = 0x0a;

/**
 * A user's input. While a call is made it is checked for an empty line, and otherwise kept as it
 * is.
 */
export class UserInput {
  readonly #caller: Connection;
  readonly #unread = new ByteQueue();
  readonly #lines = new LineReader();

  constructor(caller: Connection) {
    this.#caller = caller;
  }

  /** Undefined means that the user has gone. */
  async line(signal: AbortSignal): Promise<string | undefined> {
    do {
      const line = this.#lines.next(this.#unread);
      if (line !== undefined) return line;
    } while (await this.#more(signal));
    return undefined;
  }

  /** Whether the next thing to come is an empty line. Anything else is kept. It never rejects. */
  async emptyLine(signal: AbortSignal): Promise<boolean> {
    while (this.#unread.length === 0 && await this.#more(signal).catch(() => false)) {
      if (!this.#unread.peek().every((byte) => byte === CR || byte === LF)) return false;
      // This may be only the second half of the command's own CRLF.
      if (this.#lines.next(this.#unread) !== undefined) return true;
    }
    return false;
  }

  /** Takes what was typed ahead. */
  take(): Uint8Array {
    return this.#lines.rest(this.#unread);
  }

  async #more(signal: AbortSignal): Promise<boolean> {
    const bytes = await this.#caller.read({ signal });
    if (bytes) this.#unread.push(bytes);
    return bytes !== undefined;
  }
}

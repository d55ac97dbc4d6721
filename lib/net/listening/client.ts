import { ByteQueue } from "../../base/byte_queue.ts";
import { NO_BYTES } from "../../base/bytes.ts";
import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import type { ByteStream } from "../../base/streams.ts";
import { within } from "../../base/wait.ts";

/** A client that lets this many bytes wait for it is dropped. */
const MAX_CLIENT_QUEUE = 512 * 1024;
/** A sender that can wait does so while more than this is queued. */
const HIGH_WATER_MARK = 16 * 1024;
const READ_SIZE = 4096;
const WRITE_SIZE = 64 * 1024;
/** How long a client that is being closed gets to take what is queued. */
const CLOSE_TIMEOUT_MS = 2000;

/** How requests from a web browser start. Any page can have one sent to a port on loopback. */
// deno-lint-ignore no-control-regex -- a TLS handshake starts with control bytes
const BROWSER_REQUEST = /^((GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) \/|\x16\x03[\x00-\x04])/;
const BROWSER_PREFIX_LENGTH = "OPTIONS /".length;

/** Who a {@link Client} is. */
export interface ClientOrigin {
  /** For messages, as in `127.0.0.1:50312`. */
  readonly name: string;
  /** Its IP address, if it has one. */
  readonly host?: string;
  /** Whether it runs on this machine. */
  readonly isLocal: boolean;
}

/** A program that has connected to us. Sending to it never waits, so it can delay nobody. */
export class Client {
  readonly origin: ClientOrigin;
  /** Why it was dropped, if it was. */
  problem: string | undefined;

  readonly #stream: ByteStream;
  readonly #clock: Clock;
  readonly #gone = new AbortController();
  readonly #queue = new ByteQueue();
  readonly #progress = new Condition();
  /** The bytes that the stream has yet to take, those in the queue included. */
  #unsent = 0;

  constructor(stream: ByteStream, origin: ClientOrigin, clock: Clock) {
    this.#stream = stream;
    this.origin = origin;
    this.#clock = clock;
  }

  /** Aborted once it has gone. */
  get signal(): AbortSignal {
    return this.#gone.signal;
  }

  /**
   * What it sends, until it leaves or is dropped. Each chunk is the reader's to keep. A web browser
   * is dropped, unless the server asks for `browsers` and checks their origin itself.
   */
  async *chunks({ browsers = false }: { browsers?: boolean } = {}): AsyncGenerator<Uint8Array> {
    const buffer = new Uint8Array(READ_SIZE);
    for (let head = ""; !this.signal.aborted;) {
      const count = await this.#stream.read(buffer).catch(() => null);
      if (count === null || this.signal.aborted) return;
      const chunk = buffer.slice(0, count);
      if (!browsers && head.length < BROWSER_PREFIX_LENGTH && this.origin.host !== undefined) {
        head += String.fromCharCode(...chunk.subarray(0, BROWSER_PREFIX_LENGTH));
        if (BROWSER_REQUEST.test(head)) return this.drop("it sent a web browser's request");
      }
      yield chunk;
    }
  }

  /** The bytes must not be changed afterwards: they are copied only if they have to queue. */
  send(bytes: Uint8Array): void {
    if (this.signal.aborted) return;
    if (this.#unsent + bytes.length > MAX_CLIENT_QUEUE) {
      return this.drop("it has stopped reading");
    }
    const isIdle = this.#unsent === 0;
    this.#unsent += bytes.length;
    if (isIdle) this.#write(bytes);
    else this.#queue.push(bytes);
  }

  /** Waits until little is queued, or the client has gone. */
  ready(most: number = HIGH_WATER_MARK): Promise<void> {
    return this.#progress.until(() => this.#unsent <= most);
  }

  /** Lets what is queued leave, within a bounded time, and hangs up. */
  async close(): Promise<void> {
    const sent = this.#progress.until(() => this.#unsent === 0);
    await within(this.#clock, CLOSE_TIMEOUT_MS, sent, () => {});
    this.drop();
  }

  /** Hangs up at once. A `problem`, as in "it has stopped reading", is logged. */
  drop(problem?: string): void {
    if (this.signal.aborted) return;
    this.problem = problem;
    this.#queue.drop();
    this.#unsent = 0;
    this.#stream.close();
    this.#gone.abort();
    this.#progress.changed();
  }

  async #write(bytes: Uint8Array): Promise<void> {
    try {
      while (this.#unsent > 0) {
        if (bytes.length === 0) bytes = this.#queue.take(WRITE_SIZE);
        const count = await this.#stream.write(bytes);
        if (this.signal.aborted) return;
        bytes = count < bytes.length ? bytes.subarray(count) : NO_BYTES;
        this.#unsent -= count;
        this.#progress.changed();
      }
    } catch {
      this.drop();
    }
  }
}

import type { Address } from "../frame/address.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import {
  type Carrier,
  type CarrierEvents,
  type CloseReason,
  ConnectionError,
  type LinkStats,
} from "./carrier.ts";
import { Condition } from "../../base/condition.ts";
import { type ConnectionInput, connectionTaps } from "./connection_tap.ts";
import { AxError } from "../../base/errors.ts";
import { LineReader } from "../../base/line_reader.ts";
import { abortable, sleep, type WaitOptions } from "../../base/wait.ts";
import { systemClock } from "../../base/clock.ts";

/** With this much unread, the other end is asked to pause until half of it has been read. */
const READ_BUFFER = 32 * 1024;
/** With more than this unsent, a writer waits. */
const WRITE_BUFFER = 32 * 1024;
/** With more than this unsent, a writer has not been waiting, and is refused. */
const MAX_UNSENT = 16 * 1024 * 1024;
/** After this many reads at the end of the input, the reader is looping, and gets an error. */
const MAX_READS_AT_END = 1000;

/** The addresses, port and rights of a {@link Connection}. */
export type ConnectionEnds =
  & Pick<Connection, "local" | "remote" | "port" | "incoming" | "sysop">
  & Partial<Pick<Connection, "guest">>;

/** Counts of a {@link Connection}'s bytes. */
export interface ConnectionStats {
  /** Arrived, whether or not read. */
  received: number;
  /** Written, and confirmed by the other end. */
  delivered: number;
  /** Written, and not yet confirmed. */
  pending: number;
  /** Present when the connection is an AX.25 link of this station's. */
  link?: LinkStats;
}

/**
 * A reliable stream of bytes in both directions. Disposing of it closes it.
 *
 * ```ts
 * import type { Connection } from "@ax25/ax";
 *
 * export default async function (caller: Connection) {
 *   await caller.write("Name? ");
 *   const name = await caller.readLine({ signal: AbortSignal.timeout(60_000) });
 *   await caller.writeLine(`Hello ${name ?? caller.remote}`);
 * }
 * ```
 */
export class Connection implements AsyncDisposable {
  /** The address of this end. */
  readonly local: Address;
  /** The address of the other end. */
  readonly remote: Address;
  /** The name of the port that it runs on. */
  readonly port: string;
  /** Whether the other end called. */
  readonly incoming: boolean;
  /** Whether it runs on a port that is marked as trusted. */
  readonly sysop: boolean;
  /** Whether the caller may only look. An app must put nothing on the air for a guest. */
  readonly guest: boolean;
  /** Gives the reason once the connection has ended. It never rejects. */
  readonly closed: Promise<CloseReason>;

  readonly #carrier: Carrier;
  readonly #unread = new ByteQueue();
  readonly #lines = new LineReader();
  readonly #condition = new Condition();
  /** Slows a script that keeps calling after the connection has ended. */
  readonly #brake = new SpinBrake();
  #reason: CloseReason | undefined;
  #closing = false;
  #busy = false;
  #failureSeen = false;
  #received = 0;
  #written = 0;
  #readsAtEnd = 0;
  /** Writes share these, so that those which nobody awaits cost no memory and fail only once. */
  #drained: Promise<void> | undefined;
  #refused: Promise<void> | undefined;
  #readable: ReadableStream<Uint8Array> | undefined;
  #writable: WritableStream<Uint8Array | string> | undefined;

  /** @internal */
  constructor(ends: ConnectionEnds, attach: (events: CarrierEvents) => Carrier) {
    this.local = ends.local;
    this.remote = ends.remote;
    this.port = ends.port;
    this.incoming = ends.incoming;
    this.guest = ends.guest ?? false;
    this.sysop = ends.sysop && !this.guest;
    const { promise, resolve } = Promise.withResolvers<CloseReason>();
    this.closed = promise;
    const input: ConnectionInput = {
      deliver: (bytes: Uint8Array): void => {
        this.#unread.push(bytes);
        this.#received += bytes.length;
        this.#updateBusy();
        this.#condition.changed();
      },
      isBusy: (): boolean => this.#busy,
    };
    this.#carrier = attach({
      received: (bytes: Uint8Array): void => {
        const tap = connectionTaps.get(this);
        if (tap) tap.received(bytes, input);
        else input.deliver(bytes);
      },
      progressed: (): void => {
        connectionTaps.get(this)?.progressed();
        this.#condition.changed();
      },
      ended: (reason: CloseReason): void => {
        connectionTaps.get(this)?.ending();
        resolve(this.#reason ??= reason);
        this.#condition.changed();
      },
    });
  }

  /** It is `closing` while it delivers what was written before {@link close}. */
  get state(): "connected" | "closing" | "closed" {
    return this.#reason ? "closed" : this.#closing ? "closing" : "connected";
  }

  /** How many bytes have passed so far. */
  get stats(): ConnectionStats {
    const { unacknowledged: pending, stats: link } = this.#carrier;
    return { received: this.#received, delivered: this.#written - pending, pending, link };
  }

  /** What {@link read} gives, as a stream. */
  get readable(): ReadableStream<Uint8Array> {
    const cancelled = new AbortController();
    return this.#readable ??= new ReadableStream({
      pull: async (stream): Promise<void> => {
        const bytes = await this.read(cancelled);
        if (bytes) stream.enqueue(bytes);
        else stream.close();
      },
      cancel: (): void => cancelled.abort(),
    }, { highWaterMark: 0 });
  }

  /** Closing this stream closes the connection. */
  get writable(): WritableStream<Uint8Array | string> {
    return this.#writable ??= new WritableStream({
      write: (data, { signal }): Promise<void> => this.write(data, { signal }),
      close: (): Promise<void> => this.close(),
      abort: (): void => this.abort(),
    });
  }

  /**
   * The bytes that have arrived, or nothing after a hang-up. After a link that was lost or reset,
   * it gives what did arrive and then throws a `ConnectionError`.
   */
  async read({ signal }: WaitOptions = {}): Promise<Uint8Array | undefined> {
    do {
      const bytes = this.#lines.rest(this.#unread);
      this.#updateBusy();
      if (bytes.length > 0) return bytes;
    } while (await this.#waitForInput(signal));
    return this.#endOfInput();
  }

  /** The next line without its end, which may be CR, LF or CRLF. It ends as {@link read} does. */
  async readLine({ signal }: WaitOptions = {}): Promise<string | undefined> {
    do {
      const line = this.#lines.next(this.#unread);
      this.#updateBusy();
      if (line !== undefined) return line;
    } while (await this.#waitForInput(signal));
    return this.#lines.last() ?? this.#endOfInput();
  }

  /** Each line that {@link readLine} would give, until the hang-up. */
  async *lines(options?: WaitOptions): AsyncGenerator<string, void> {
    for (let line; (line = await this.readLine(options)) !== undefined;) yield line;
  }

  /** Queues bytes, or text as UTF-8, and waits while the other end is far behind. */
  write(data: string | Uint8Array, { signal }: WaitOptions = {}): Promise<void> {
    try {
      signal?.throwIfAborted();
      return this.#write(data, signal);
    } catch (error) {
      return this.#reject(error);
    }
  }

  /** Writes text and a line end. Every line end goes out as CR, as is usual on the air. */
  writeLine(text: string = "", options?: WaitOptions): Promise<void> {
    return this.write(`${text.replace(/\r?\n/g, "\r")}\r`, options);
  }

  /** Waits until the other end has confirmed all that was written, and throws if it never will. */
  flush({ signal }: WaitOptions = {}): Promise<void> {
    const delivered = (): Promise<void> =>
      this.#until(() => this.#carrier.unacknowledged === 0, signal);
    const pause = this.state === "connected" ? undefined : this.#brake.count();
    return pause ? pause.then(delivered) : delivered();
  }

  /** Delivers all that was written, then hangs up. If the signal ends the wait, it aborts. */
  async close({ signal }: WaitOptions = {}): Promise<void> {
    this.#closing = true;
    try {
      await this.flush({ signal });
      if (!this.#reason) this.#carrier.hangUp();
      await abortable(this.closed, signal);
    } finally {
      this.abort();
    }
  }

  /** Hangs up at once. What was not yet delivered is dropped. */
  abort(): void {
    if (this.#reason) return;
    this.#reason = "aborted";
    this.#carrier.hangUp();
    this.#condition.changed();
  }

  /** Closes the connection, unless it has failed or was aborted. */
  async [Symbol.asyncDispose](): Promise<void> {
    // Closing would throw again for a failure that was already thrown, or for our own abort.
    if (!this.#failureSeen && this.#reason !== "aborted") await this.close();
  }

  #write(data: string | Uint8Array, signal?: AbortSignal): Promise<void> {
    if (this.state !== "connected") return this.#refuse(() => this.#failure());
    if (this.#carrier.unsent > MAX_UNSENT) {
      return this.#refuse(() =>
        new AxError(`too much is queued for ${this.remote}: await each write`)
      );
    }
    const bytes = toBytes(data);
    this.#written += bytes.length;
    connectionTaps.get(this)?.written(bytes);
    this.#carrier.send(bytes);
    const hasRoom = (): boolean => this.#carrier.unsent <= WRITE_BUFFER;
    if (signal || hasRoom()) return this.#until(hasRoom, signal);
    return this.#drained ??= this.#until(hasRoom).finally(() => this.#drained = undefined);
  }

  /** Gives one rejection to all the writes that are refused before the writer next waits. */
  #refuse(error: () => Error): Promise<void> {
    if (!this.#refused) queueMicrotask(() => this.#refused = undefined);
    return this.#refused ??= this.#reject(error());
  }

  #reject(error: unknown): Promise<never> {
    const pause = this.#brake.count();
    return pause ? pause.then(() => Promise.reject(error)) : Promise.reject(error);
  }

  async #until(done: () => boolean, signal?: AbortSignal): Promise<void> {
    // Another write may come before this resumes, and make `done` false again.
    let wasDone = false;
    await this.#condition.until(() => (wasDone = done()) || this.#reason !== undefined, signal);
    if (!wasDone) throw this.#failure();
  }

  /** Waits for input, and tells whether there may be some. */
  async #waitForInput(signal?: AbortSignal): Promise<boolean> {
    if (this.#reason && this.#unread.length === 0) await this.#brake.count();
    await this.#condition.until(() => this.#unread.length > 0 || !!this.#reason, signal);
    return this.#unread.length > 0 || !this.#reason;
  }

  #endOfInput(): undefined {
    if (this.#reason === "lost" || this.#reason === "reset") throw this.#failure();
    if (++this.#readsAtEnd > MAX_READS_AT_END) {
      throw new AxError(
        `the connection with ${this.remote} has ended: stop reading when a read gives undefined`,
      );
    }
  }

  #failure(): ConnectionError {
    this.#failureSeen ||= this.#reason !== undefined;
    return new ConnectionError(this.#reason ?? "local", this.remote.toString());
  }

  #updateBusy(): void {
    const busy = this.#unread.length >= (this.#busy ? READ_BUFFER / 2 : READ_BUFFER);
    if (busy !== this.#busy && !this.#reason) this.#carrier.setBusy(this.#busy = busy);
  }
}

const CALLS_PER_PAUSE = 100;
const PAUSE_MS = 250;

/**
 * Slows a loop of calls that settle at once. Such a loop runs on microtasks alone, so no timer or
 * I/O would ever get a turn. The pause is in real time, since its aim is to limit CPU use.
 */
class SpinBrake {
  #calls = 0;
  #pause: Promise<void> | undefined;

  /** Counts a call, and gives the pause that it has to wait for, if there is one. */
  count(): Promise<void> | undefined {
    if (!this.#pause && ++this.#calls % CALLS_PER_PAUSE === 0) {
      this.#pause = sleep(systemClock, PAUSE_MS).finally(() => this.#pause = undefined);
    }
    return this.#pause;
  }
}

import {
  type AgwMessage,
  type AgwMessageFields,
  AgwParser,
  encodeMessage,
} from "../../protocols/agw/message.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import { formatDuration } from "../../base/duration.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { within } from "../../base/wait.ts";
import type { Transport } from "../../base/streams.ts";

/** How long an engine gets to answer a request, or to finish a message. */
const DEFAULT_TIMEOUT_MS = 5000;
const MAX_PENDING_REQUESTS = 1024;
const MAX_UNWRITTEN_BYTES = 8 * 1024 * 1024;

/**
 * A request that the engine ignored.
 *
 * ```ts
 * import { AgwClient, AgwTimeoutError } from "@ax25/ax/agw";
 *
 * await using engine = await AgwClient.open("localhost");
 * try {
 *   console.log(await engine.heard());
 * } catch (error) {
 *   if (!(error instanceof AgwTimeoutError)) throw error;
 *   console.log(`this engine has no answer to ${error.request}`);
 * }
 * ```
 */
export class AgwTimeoutError extends AxError {
  /** The name of its class. */
  override name = "AgwTimeoutError";
  /** The request's name, such as `heard`. */
  readonly request: string;

  /** `kind` is the request's letter, and `waited` is in milliseconds. */
  constructor(request: string, kind: string, waited: number) {
    super(
      `the engine did not answer the ${request} request (${kind}) in ${formatDuration(waited)}`,
    );
    this.request = request;
  }
}

/** A message to send, and how to know its answer. AGW has no request identifiers. */
export interface Request<T> {
  readonly name: string;
  readonly message: AgwMessageFields;
  /** Whether a message belongs to the answer. The oldest request that matches gets it. */
  matches(reply: AgwMessage): boolean;
  /** The answer, once it is whole. This runs before the next message is looked at. */
  read(reply: AgwMessage): T | undefined;
}

interface Pending {
  matches(reply: AgwMessage): boolean;
  take(reply: AgwMessage): void;
  fail(error: Error): void;
}

/** One socket to an engine: messages in order both ways, and requests matched with answers. */
export class AgwSession {
  readonly clock: Clock;
  readonly timeout: number;
  /** Gives the failure that ended the session, or nothing after `close`. It never rejects. */
  readonly closed: Promise<Error | undefined>;

  readonly #transport: Transport;
  readonly #resolveClosed: (failure: Error | undefined) => void;
  readonly #pending = new Set<Pending>();
  readonly #listeners: ((message: AgwMessage) => void)[] = [];
  #lastWrite: Promise<unknown> = Promise.resolve();
  #unwritten = 0;
  #endReason: Error | undefined;
  #closing: Promise<void> | undefined;

  constructor(transport: Transport, clock: Clock, timeout: number = DEFAULT_TIMEOUT_MS) {
    this.#transport = transport;
    this.clock = clock;
    this.timeout = timeout;
    const { promise, resolve } = Promise.withResolvers<Error | undefined>();
    [this.closed, this.#resolveClosed] = [promise, resolve];
    this.#read().catch((error) => this.#fail(error));
  }

  /** Tells `listener` of every message, answers included. */
  listen(listener: (message: AgwMessage) => void): void {
    this.#listeners.push(listener);
  }

  /** Resolves when the socket has taken the message. */
  async send(message: AgwMessageFields): Promise<void> {
    if (this.#endReason) throw this.#endReason;
    const bytes = encodeMessage(message);
    if (this.#unwritten + bytes.length > MAX_UNWRITTEN_BYTES) {
      throw new AxError("too much is queued for the engine: await each send");
    }
    this.#unwritten += bytes.length;
    const written = this.#lastWrite.then(() => this.#transport.write(bytes));
    this.#lastWrite = written.catch((error) => this.#fail(error))
      .then(() => this.#unwritten -= bytes.length);
    await written;
  }

  /** Sends a message without which links cannot go on, so that a failure ends the session. */
  post(message: AgwMessageFields): void {
    this.send(message).catch((error) => this.#fail(error));
  }

  async ask<T>({ name, message, matches, read }: Request<T>): Promise<T> {
    if (this.#pending.size >= MAX_PENDING_REQUESTS) {
      throw new AxError(`${MAX_PENDING_REQUESTS} requests already wait for the engine`);
    }
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const take = (reply: AgwMessage): void => {
      const answer = read(reply);
      if (answer === undefined) return;
      this.#pending.delete(pending);
      resolve(answer);
    };
    const pending = { matches, take, fail: reject };
    this.#pending.add(pending);
    this.send(message).catch(reject);
    return await within(this.clock, this.timeout, promise, () => {
      throw new AgwTimeoutError(name, message.kind, this.timeout);
    }).finally(() => this.#pending.delete(pending));
  }

  /** Lets what was sent leave, and throws if it could not. */
  close(): Promise<void> {
    this.#end(undefined);
    return this.#closing ??= this.#lastWrite.then(() => this.#transport.close());
  }

  async #read(): Promise<void> {
    const parser = new AgwParser();
    let unfinished: Timer | undefined;
    this.closed.then(() => unfinished?.cancel());
    while (!this.#endReason) {
      for (const message of parser.push(await this.#transport.read())) {
        unfinished?.cancel();
        unfinished = undefined;
        if (!this.#endReason) this.#deliver(message);
      }
      // A length that is too great would swallow the messages that follow.
      if (parser.pending === 0 || this.#endReason) continue;
      unfinished ??= this.clock.after(this.timeout, () => {
        this.#fail(new AxError("this is not AGW: a message is shorter than it claims"));
      });
    }
  }

  #deliver(message: AgwMessage): void {
    if (!/^[a-z]$/i.test(message.kind)) throw new AxError("this is not AGW: a message has no kind");
    this.#pending.values().find((each) => each.matches(message))?.take(message);
    for (const listener of this.#listeners) listener(message);
  }

  #fail(cause: unknown): void {
    if (this.#endReason) return;
    this.#end(cause instanceof Error ? cause : new AxError(messageOf(cause)));
    this.#closing = this.#transport.close().catch(() => {});
  }

  #end(failure: Error | undefined): void {
    this.#endReason ??= failure ?? new AxError("the connection to the engine is closed");
    for (const each of this.#pending) each.fail(this.#endReason);
    this.#resolveClosed(failure);
  }
}

import type { Clock } from "../../base/clock.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { type ThrottledLog, throttledLog } from "../../base/throttled_log.ts";
import { sleep } from "../../base/wait.ts";
import type { ByteStream } from "../../base/streams.ts";
import { Client, type ClientOrigin } from "./client.ts";

/** Keeps a flood of refused clients from flooding the log. */
const REFUSAL_LOG_INTERVAL_MS = 10_000;
/** Accepting fails while the process has no descriptors to spare. */
const ACCEPT_RETRY_MS = 500;
/**
 * Failures of one waiting client, which has then left the queue. A reset shows as ENOTCONN when Deno
 * asks for the client's address, and accept(2) on Linux passes on the client's network errors.
 */
const CLIENT_FAILURES: ReadonlySet<string | undefined> = new Set([
  "ENOTCONN",
  "ECONNABORTED",
  "ECONNRESET",
  "ETIMEDOUT",
  "EHOSTUNREACH",
  "ENETUNREACH",
  "EPROTO",
]);

/** Serves one client, who is hung up on afterwards. An `AxError` is the reason for dropping it. */
export type ClientHandler = (client: Client) => Promise<void>;

/** What a listener needs from its owner. */
export interface ListenerContext {
  readonly clock: Clock;
  /** Takes a line such as `dropped 127.0.0.1:50312: it has stopped reading`. */
  log(message: string): void;
  /** Whether clients come and go too often for that to be logged. */
  readonly quiet?: boolean;
}

/** The clients of one listener, each with its handler running. */
export class Clients {
  readonly #limit: number;
  readonly #handler: ClientHandler;
  readonly #context: ListenerContext;
  readonly #served = new Map<Client, Promise<void>>();
  readonly #closed = new AbortController();
  readonly #logRefusal: ThrottledLog;

  constructor(limit: number, handler: ClientHandler, context: ListenerContext) {
    this.#limit = limit;
    this.#handler = handler;
    this.#context = context;
    this.#logRefusal = throttledLog(context.log, context.clock, REFUSAL_LOG_INTERVAL_MS);
  }

  /** Passes each socket to `take`, until {@link close}. */
  async acceptFrom<T extends ByteStream>(
    listener: { accept(): Promise<T>; close(): void },
    take: (socket: T) => void,
  ): Promise<void> {
    const { signal } = this.#closed;
    signal.addEventListener("abort", () => listener.close());
    while (!signal.aborted) {
      try {
        take(await listener.accept());
      } catch (error) {
        if (CLIENT_FAILURES.has(codeOf(error))) continue;
        await sleep(this.#context.clock, ACCEPT_RETRY_MS, signal).catch(() => {});
      }
    }
  }

  /** Resolves when the client has been served or refused. It never rejects. */
  async add(stream: ByteStream, origin: ClientOrigin): Promise<void> {
    if (this.#closed.signal.aborted) return stream.close();
    if (this.#served.size >= this.#limit) {
      return this.refuse(stream, origin, `the limit of ${this.#limit} clients is reached`);
    }
    const client = new Client(stream, origin, this.#context.clock);
    this.#served.set(client, this.#serve(client).finally(() => this.#served.delete(client)));
    await this.#served.get(client);
  }

  refuse(stream: ByteStream, { name }: ClientOrigin, why: string): void {
    stream.close();
    this.#logRefusal(`refused ${name}: ${why}`, "refusal");
  }

  /** Stops accepting, hangs up on every client, and waits for their handlers. */
  async close(): Promise<void> {
    this.#closed.abort();
    await Promise.all([...this.#served].flatMap(([client, served]) => [client.close(), served]));
  }

  async #serve(client: Client): Promise<void> {
    const { log, quiet } = this.#context;
    const { name } = client.origin;
    if (!quiet) log(`${name} connected`);
    let problem: string | undefined;
    try {
      await this.#handler(client);
    } catch (error) {
      if (error instanceof AxError || !client.signal.aborted) problem = messageOf(error);
    }
    await client.close();
    problem = client.problem ?? problem;
    if (problem !== undefined) log(`dropped ${name}: ${problem}`);
    else if (!quiet) log(`${name} left`);
  }
}

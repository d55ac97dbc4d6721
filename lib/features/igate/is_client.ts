import {
  isComment,
  IsLineSplitter,
  type IsLogin,
  loginText,
  parseLoginAnswer,
  textLine,
} from "../../protocols/aprs/aprs_is.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import { formatDuration } from "../../base/duration.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { repeat, within } from "../../base/wait.ts";
import { type BackOff, stayConnected } from "../../net/reconnect.ts";
import type { ByteStream } from "../../base/streams.ts";
import { Client } from "../../net/listening/client.ts";
import { formatAddress, type ListenAddress } from "../../net/listening/settings.ts";

/** How long a connection, and then a login, may take. */
const LOGIN_TIMEOUT_MS = 30_000;
/** Servers send a comment every 20 s. */
const SILENCE_TIMEOUT_MS = 120_000;
const KEEP_ALIVE_MS = 120_000;
const BACK_OFF: BackOff = { first: 2000, longest: 300_000, stableAfter: 60_000 };

const decoder = new TextDecoder();

/** Opens the stream to a server. */
export type Dial = (server: ListenAddress, signal: AbortSignal) => Promise<ByteStream>;

/** What an {@link IsClient} needs from its owner. */
interface IsClientOwner {
  readonly clock: Clock;
  /** Defaults to TCP. */
  readonly dial?: Dial;
  /** The server has accepted the passcode. */
  verified(): void;
  /** Takes a line that is no comment, while the login is verified. */
  packet(line: Uint8Array): void;
  log(message: string): void;
}

/** Stays logged in to an APRS-IS server until it is closed. */
export class IsClient {
  readonly #server: ListenAddress;
  readonly #login: IsLogin;
  readonly #owner: IsClientOwner;
  readonly #closed = new AbortController();
  readonly #running: Promise<void>;
  readonly #firstAttempt = Promise.withResolvers<void>();
  #connection: Client | undefined;
  #verified = false;

  constructor(server: ListenAddress, login: IsLogin, owner: IsClientOwner) {
    this.#server = server;
    this.#login = login;
    this.#owner = owner;
    this.#running = this.#run();
  }

  /** Resolves when the first login has been answered, or has failed. */
  get firstAttempt(): Promise<void> {
    return this.#firstAttempt.promise;
  }

  /** Says whether the line was taken. None is queued offline, since a late position misleads. */
  send(line: Uint8Array): boolean {
    if (this.#verified) this.#connection?.send(line);
    return this.#verified;
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await this.#connection?.close();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { clock, log } = this.#owner;
    const { signal } = this.#closed;
    const name = formatAddress(this.#server);
    await stayConnected({
      clock,
      signal,
      backOff: BACK_OFF,
      connect: () => this.#connect(),
      run: (stream) => this.#runSession(stream, name),
      wasUsable: () => this.#verified,
      failed: ({ error, wasConnected, delay }): void => {
        this.#firstAttempt.resolve();
        this.#connection = undefined;
        this.#verified = false;
        const what = wasConnected ? "lost" : "cannot reach";
        log(`${what} ${name}: ${explain(error)} (trying again in ${formatDuration(delay)})`);
      },
    });
    this.#firstAttempt.resolve();
  }

  /** Runs one connection, and throws the reason for its end. */
  async #runSession(stream: ByteStream, name: string): Promise<never> {
    const { clock } = this.#owner;
    const connection = new Client(stream, { name, isLocal: false }, clock);
    this.#connection = connection;
    const expect = (time: number, what: string): Timer =>
      clock.after(time, () => connection.drop(`${what} for ${formatDuration(time)}`));
    let watchdog = expect(LOGIN_TIMEOUT_MS, "it has not answered the login");
    try {
      this.#closed.signal.throwIfAborted();
      connection.send(textLine(loginText(this.#login)));
      const keepAlive = (): Promise<void> => Promise.resolve(connection.send(textLine("#")));
      repeat(clock, KEEP_ALIVE_MS, keepAlive, connection.signal);
      const splitter = new IsLineSplitter();
      let answered = false;
      for await (const chunk of connection.chunks()) {
        for (const line of splitter.push(chunk)) {
          if (!answered) answered = this.#readAnswer(line, name);
          else if (this.#verified && !isComment(line)) this.#owner.packet(line);
        }
        if (!answered) continue;
        watchdog.cancel();
        watchdog = expect(SILENCE_TIMEOUT_MS, "it has been silent");
      }
      throw new AxError(connection.problem ?? "it closed the connection");
    } finally {
      watchdog.cancel();
      connection.drop();
    }
  }

  #connect(): Promise<ByteStream> {
    const { clock, dial = dialTcp } = this.#owner;
    const late = new AbortController();
    const connecting = dial(this.#server, AbortSignal.any([this.#closed.signal, late.signal]));
    return within(clock, LOGIN_TIMEOUT_MS, connecting, () => {
      late.abort();
      throw new AxError(`no answer in ${formatDuration(LOGIN_TIMEOUT_MS)}`);
    });
  }

  /** Says whether the line answers the login. */
  #readAnswer(line: Uint8Array, name: string): boolean {
    const answer = parseLoginAnswer(decoder.decode(line));
    if (!answer) return false;
    const { call } = this.#login;
    this.#verified = answer.verified;
    this.#firstAttempt.resolve();
    this.#owner.log(
      this.#verified
        ? `logged in to ${name} as ${call}`
        : `${name} has not verified ${call}, so nothing is gated; check the passcode`,
    );
    if (this.#verified) this.#owner.verified();
    return true;
  }
}

async function dialTcp(
  { hostname, port }: ListenAddress,
  signal: AbortSignal,
): Promise<ByteStream> {
  const socket = await Deno.connect({ hostname, port, signal });
  socket.setNoDelay(true);
  return socket;
}

function explain(error: unknown): string {
  if (codeOf(error) === "ECONNREFUSED") return "connection refused; check the server's port";
  const message = messageOf(error);
  return /lookup address/.test(message) ? "no such host; check its name and the network" : message;
}

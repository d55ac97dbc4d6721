import { isComment, IsLineSplitter, textLine } from "../../protocols/aprs/is_lines.ts";
import { type IsLogin, loginText, parseLoginAnswer } from "../../protocols/aprs/is_login.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import { formatDuration } from "../../base/duration.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { repeat, sleep, within } from "../../base/wait.ts";
import { BackOff } from "../../net/back_off.ts";
import { type ByteStream, Client } from "../../net/listening/client.ts";
import { formatAddress, type ListenAddress } from "../../net/listening/settings.ts";

/** How long a connection, and then a login, may take. */
const PATIENCE = 30_000;
/** Servers send a comment every 20 s. */
const SILENCE = 120_000;
const KEEP_ALIVE = 120_000;
const [FIRST_RETRY, LONGEST_RETRY] = [2000, 300_000];
/** A session that ends sooner than this does not bring the wait back to the shortest. */
const STEADY = 60_000;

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

  /** Says whether the line was taken. None waits for a connection, since a late packet misleads. */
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
    for (const backOff = new BackOff(FIRST_RETRY, LONGEST_RETRY, STEADY); !signal.aborted;) {
      const since = clock.now();
      const problem = await this.#session(name).catch(explain);
      this.#firstAttempt.resolve();
      if (signal.aborted) return;
      if (this.#verified) backOff.lasted(clock.now() - since);
      const delay = backOff.next();
      const what = this.#connection ? "lost" : "cannot reach";
      [this.#connection, this.#verified] = [undefined, false];
      log(`${what} ${name}: ${problem} (trying again in ${formatDuration(delay)})`);
      await sleep(clock, delay, signal).catch(() => {});
    }
  }

  /** Runs one connection, and gives the reason for its end. */
  async #session(name: string): Promise<string> {
    const { clock } = this.#owner;
    const connection = new Client(await this.#connect(), { name, isLocal: false }, clock);
    this.#connection = connection;
    const expect = (time: number, what: string): Timer =>
      clock.after(time, () => connection.drop(`${what} for ${formatDuration(time)}`));
    let watchdog = expect(PATIENCE, "it has not answered the login");
    try {
      this.#closed.signal.throwIfAborted();
      connection.send(textLine(loginText(this.#login)));
      const keepAlive = (): Promise<void> => Promise.resolve(connection.send(textLine("#")));
      repeat(clock, KEEP_ALIVE, keepAlive, connection.signal);
      const splitter = new IsLineSplitter();
      let answered = false;
      for await (const chunk of connection.chunks()) {
        for (const line of splitter.push(chunk)) {
          if (!answered) answered = this.#readAnswer(line, name);
          else if (this.#verified && !isComment(line)) this.#owner.packet(line);
        }
        if (!answered) continue;
        watchdog.cancel();
        watchdog = expect(SILENCE, "it has been silent");
      }
      return connection.problem ?? "it closed the connection";
    } finally {
      watchdog.cancel();
      connection.drop();
    }
  }

  #connect(): Promise<ByteStream> {
    const { clock, dial = dialTcp } = this.#owner;
    const late = new AbortController();
    const connecting = dial(this.#server, AbortSignal.any([this.#closed.signal, late.signal]));
    return within(clock, PATIENCE, connecting, () => {
      late.abort();
      throw new AxError(`no answer in ${formatDuration(PATIENCE)}`);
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

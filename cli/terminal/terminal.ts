import { ConnectionError } from "../../lib/ax25/connection/carrier.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { AxError, messageOf } from "../../lib/base/errors.ts";
import { abortable, sleep } from "../../lib/base/wait.ts";
import type { Connection } from "../../lib/mod.ts";
import type { CharsetName } from "./charsets.ts";
import { Display } from "./display.ts";
import { type EscapeTarget, handleTypedLine } from "./escapes.ts";
import { inputSize, readKeyboard, standardInput, standardInputText } from "./input.ts";
import { SessionLog } from "./session_log.ts";
import { SessionText } from "./session_text.ts";
import { Progress } from "./status.ts";

const PROGRESS_INTERVAL_MS = 250;
/** A delivery that holds up a hang-up for longer than this is explained. */
const SLOW_DELIVERY_MS = 2000;

export interface TerminalOptions {
  /** Passes bytes unchanged, and has no escapes. */
  raw?: boolean;
  /** Stays after the end of the input, until the other end hangs up. */
  wait?: boolean;
  /** The encoding of text on the air. Defaults to UTF-8. */
  charset?: CharsetName;
  log?: SessionLog;
  /** Hangs up at once, and the terminal then throws the signal's reason. */
  signal?: AbortSignal;
  /** Awaited at the end of piped input. `midLine` means that the last line had no newline. */
  afterPipe?: (midLine: boolean) => Promise<void>;
  /** Receives a function that shows a message without disturbing the line being typed. */
  onStart?: (note: (message: string) => void) => void;
}

/**
 * Joins a connection to standard input and output until it ends. It throws if the link failed or
 * if piped input was left undelivered.
 */
export async function runTerminal(
  connection: Connection,
  options: TerminalOptions = {},
): Promise<void> {
  using ownLog = new SessionLog();
  await new Terminal(connection, options.log ?? ownLog, options).run();
}

class Terminal implements EscapeTarget {
  readonly #options: TerminalOptions;
  readonly #display: Display;
  readonly #text: SessionText;
  readonly #typed: boolean;
  /** Aborted when the session is over, with the failure if one ended it. */
  readonly #ended = new AbortController();

  constructor(readonly connection: Connection, readonly log: SessionLog, options: TerminalOptions) {
    this.#options = options;
    this.#display = new Display({ raw: options.raw ?? false });
    this.#text = new SessionText(options.charset ?? "utf-8", (text) => {
      if (!options.raw) this.#record(text);
    });
    this.#typed = Deno.stdin.isTerminal() && !options.raw;
  }

  async run(): Promise<void> {
    const { connection } = this;
    const signals = [this.#ended.signal, this.#options.signal].filter((signal) => !!signal);
    this.#options.onStart?.((message) => this.note(message));
    const progressTimer = this.#showProgress();
    (this.#typed ? this.#readKeyboard() : this.#readPipe()).catch(this.#fail);
    try {
      await abortable(this.#receive(), AbortSignal.any(signals));
    } finally {
      clearInterval(progressTimer);
      this.#ended.abort();
      this.#display.finish();
      connection.abort();
    }
    if (this.#display.closed) return;
    const reason = await connection.closed;
    // A node often hangs up on BYE without confirming it, and a person can see that it arrived.
    if (reason === "idle" || connection.stats.pending > 0 && !this.#typed) {
      throw new ConnectionError(reason, `${connection.remote}`);
    }
  }

  send(data: string | Uint8Array): void {
    if (this.connection.state !== "connected") throw new AxError("not sent: the link is closing");
    this.#write(data).catch(this.#fail);
  }

  note(message: string): void {
    this.#display.note(message);
  }

  hangUp(): void {
    if (this.connection.state !== "connected") return;
    this.connection.close().catch(this.#fail);
    if (this.#typed) this.#explainSlowDelivery().catch(this.#fail);
  }

  async #explainSlowDelivery(): Promise<void> {
    await sleep(systemClock, SLOW_DELIVERY_MS, this.#ended.signal);
    if (this.connection.stats.pending === 0) return;
    this.note("hanging up once all is delivered; Ctrl-C does not wait");
  }

  /** The end of a connection is reported in one place, after all that arrived has been shown. */
  readonly #fail = (error: unknown): void => {
    if (!(error instanceof ConnectionError)) this.#ended.abort(error);
  };

  /** Shows a failure without ending the session. */
  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.note(messageOf(error));
    }
  }

  async #receive(): Promise<void> {
    for (let more = true; more && !this.#display.closed;) {
      const bytes = await this.connection.read();
      more = bytes !== undefined;
      const text = this.#display.exact ? "" : this.#text.decode(bytes);
      if (bytes && this.#options.raw) this.#record(bytes);
      if (bytes && this.#display.exact) await this.#display.showBytes(bytes);
      else await this.#display.showText(text);
    }
  }

  #write(data: string | Uint8Array): Promise<void> {
    return this.connection.write(typeof data === "string" ? this.#text.encode(data) : data);
  }

  #record(data: string | Uint8Array): void {
    this.#attempt(() => this.log.write(data));
  }

  #readKeyboard(): Promise<void> {
    return readKeyboard(this.#display.screen, {
      line: (line: string): void => this.#attempt(() => handleTypedLine(line, this)),
      end: (): void => this.#endInput(),
      interrupt: (): void => this.#fail(new AxError("interrupted")),
    }, this.#ended.signal);
  }

  async #readPipe(): Promise<void> {
    const input = this.#options.raw ? standardInput() : standardInputText();
    let midLine = false;
    for await (const data of input) {
      if (data.length > 0) midLine = typeof data === "string" && !/[\r\n]$/.test(data);
      await this.#write(data);
    }
    await this.#options.afterPipe?.(midLine);
    this.#endInput();
  }

  #endInput(): void {
    if (!this.#options.wait) this.hangUp();
  }

  #showProgress(): ReturnType<typeof setInterval> {
    const options = { total: inputSize(), incoming: !Deno.stdout.isTerminal() };
    const progress = new Progress(options, performance.now());
    const show = (): void =>
      this.#display.progress(progress.row(this.connection.stats, performance.now()));
    return setInterval(show, PROGRESS_INTERVAL_MS);
  }
}

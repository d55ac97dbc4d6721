import { messageOf } from "../../lib/base/errors.ts";
import { printable } from "../../lib/base/printable.ts";
import { AxError, type Connection, ConnectionError, UsageError } from "../../lib/mod.ts";
import type { Target } from "../../lib/servers/console/controls.ts";
import { handleTypedLine } from "../terminal/escapes.ts";
import { SessionText } from "../terminal/session_text.ts";
import { formatSize } from "../terminal/status.ts";
import { TextFilter } from "../terminal/text_filter.ts";
import type { Tab } from "./tab.ts";
import { TextTab } from "./text_tab.ts";

/** So that a long read neither makes one huge line nor overfills the scrollback. */
const MAX_PIECE_BYTES = 1024;

/** A tab for one connection after another. Between them, what is typed is a command. */
export class ConnectionTab extends TextTab {
  #connection: Connection | undefined;
  #calling: AbortController | undefined;
  #peer = "";
  #text = this.#newText();

  get state(): "idle" | "calling" | "connected" {
    return this.#connection ? "connected" : this.#calling ? "calling" : "idle";
  }

  get sendsText(): boolean {
    return this.state === "connected";
  }

  get title(): string {
    return this.state === "idle" ? "idle" : this.#peer;
  }

  get hint(): string {
    if (this.state === "calling") return "Esc stops calling";
    return this.sendsText ? "~. hangs up, ~? lists the commands" : "c CALL connects; F1 is help";
  }

  get heading(): Tab["heading"] {
    const { heading, faint, good, note } = this.context.theme;
    if (!this.#connection) {
      const from = heading(printable(this.ownCall ?? "no callsign"));
      const port = this.port === undefined ? "" : ` on ${printable(this.port)}`;
      if (!this.#calling) return [from + port, faint("not connected")];
      return [`${from} → ${heading(this.#peer)}${port}`, note("calling…")];
    }
    const { local, port, state, incoming, stats: { received, delivered, pending, link } } =
      this.#connection;
    const facts = [
      `in ${formatSize(received)}`,
      `out ${formatSize(delivered)}`,
      ...pending > 0 ? [`${formatSize(pending)} to go`] : [],
      ...link?.resends ? [`${link.resends} resent`] : [],
    ];
    const ends = [printable(`${local}`), this.#peer].map(heading).join(incoming ? " ← " : " → ");
    return [`${ends} on ${printable(port)}`, `${good(state)} ${faint(facts.join(", "))}`];
  }

  async dial(target: Target): Promise<void> {
    const { signal } = this.#calling = new AbortController();
    const peer = this.#peer = printable(target.dest.toUpperCase());
    const onReset = (): void => this.note(new ConnectionError("reset", peer).message, true);
    this.scroll(Infinity);
    this.note(`calling ${peer}${target.via ? ` via ${target.via.toUpperCase()}` : ""}`);
    try {
      const full = { ...target, call: target.call ?? this.call, port: target.port ?? this.port };
      const connection = await this.context.controls.connect(full, { signal, onReset });
      this.take(connection, peer);
    } catch (error) {
      this.note(signal.aborted ? "stopped calling" : messageOf(error), !signal.aborted);
    } finally {
      this.#calling = undefined;
      this.unread = true;
    }
  }

  /** Shows a connection until it ends. */
  async take(connection: Connection, peer: string = `${connection.remote}`): Promise<void> {
    this.#connection = connection;
    this.#peer = printable(peer);
    this.#text = this.#newText();
    this.note(connection.incoming ? `${peer} has connected` : `connected to ${peer}`);
    this.unread = true;
    await this.#receive(connection).catch(() => {});
    const reason = await connection.closed;
    this.#connection = undefined;
    this.unread = true;
    if (reason === "remote") this.note(`${peer} hung up`);
    else if (reason === "local" || reason === "aborted") this.note("disconnected");
    else this.note(new ConnectionError(reason, peer).message, true);
    const { pending } = connection.stats;
    if (pending > 0 && reason !== "remote") {
      this.note(`${formatSize(pending)} was not delivered`, true);
    }
  }

  say(line: string): void {
    this.#send(`${line}\n`);
    this.echo(line);
  }

  /** Does what one of the escapes of `ax connect` does. */
  escape(line: string): void {
    if (!this.#connection) throw new UsageError("this tab is not connected");
    handleTypedLine(line, {
      connection: this.#connection,
      log: this.capture,
      send: (data): void => this.#send(data),
      note: (message): void => this.note(message),
      hangUp: (): void => this.hangUp(),
    });
  }

  /** Delivers what is waiting first, unless it is asked a second time. */
  hangUp(): void {
    const connection = this.#connection;
    if (connection?.state !== "connected") return this.abort();
    if (connection.stats.pending > 0) {
      this.note("hanging up once all is delivered; F8 again does not wait");
    }
    connection.close().catch(() => {});
  }

  abort(): void {
    this.#calling?.abort();
    this.#connection?.abort();
  }

  #newText(): SessionText {
    return new SessionText(this.charset, (text) => this.record(text));
  }

  #send(data: string | Uint8Array): void {
    const connection = this.#connection;
    if (connection?.state !== "connected") throw new AxError("not sent: the link is closing");
    this.#text.charset = this.charset;
    connection.write(typeof data === "string" ? this.#text.encode(data) : data).catch((error) => {
      if (!(error instanceof ConnectionError)) this.note(messageOf(error), true);
    });
  }

  async #receive(connection: Connection): Promise<void> {
    const { coloured, received } = this.context.theme;
    const shown = new TextFilter({ colour: coloured });
    for (let bytes; (bytes = await connection.read());) {
      for (let at = 0; at < bytes.length; at += MAX_PIECE_BYTES) {
        await this.waitForRoom();
        this.#text.charset = this.charset;
        const text = this.#text.decode(bytes.subarray(at, at + MAX_PIECE_BYTES));
        this.append(shown.push(text).replace(/[^\n\t]+/g, (run) => received(run)));
        this.unread = true;
      }
    }
  }
}

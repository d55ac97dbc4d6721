import { type AgwMessage, encodeMessage } from "../../agw/message.ts";
import { type AgwNotice, encodeNotice } from "../../agw/notices.ts";
import { ConnectionError } from "../../core/carrier.ts";
import type { Clock } from "../../core/clock.ts";
import type { Connection } from "../../core/connection.ts";
import { abortable, sleep, within } from "../../core/wait.ts";
import type { Client } from "../../interfaces/listening/client.ts";
import { DEFAULT_PACLEN } from "../../link/settings.ts";

/** Pat drops messages that come back to back, so those of one link are this far apart. */
const MESSAGE_GAP = 5;
/** The most data in one `D`: Dire Wolf's limit, for which clients make room. */
const MAX_DATA = 2048;
/** A link that holds up its client, or its own end, is given up after this long without progress. */
export const STALL_TIME = 5 * 60_000;
/** How long a link gets to deliver its data when its client leaves without hanging up. */
export const ORPHAN_TIME = 30_000;

/** What heads a link's messages to its client: `from` is the remote call, in the client's spelling. */
export type LinkHeader = Pick<AgwMessage, "port" | "pid" | "from" | "to">;

/** Joins a client to one of the station's connections, from the call until the last notice. */
export class ServedLink {
  readonly #client: Client;
  readonly #header: LinkHeader;
  readonly #clock: Clock;
  readonly #cancelled = new AbortController();
  readonly #answered = Promise.withResolvers<Connection | undefined>();
  /** For each frame's worth of data not yet confirmed, how many bytes were written up to its end. */
  readonly #frameEnds: number[] = [];
  #connection: Connection | undefined;
  #written = 0;
  #writtenSinceAsked = false;
  #hangingUp = false;

  constructor(client: Client, header: LinkHeader, clock: Clock) {
    this.#client = client;
    this.#header = header;
    this.#clock = clock;
  }

  get port(): number {
    return this.#header.port;
  }

  /** Whether it is on its way out, so that a new call between its ends is no repeat. */
  get isEnding(): boolean {
    return this.#hangingUp || this.#connection?.state === "closed";
  }

  /** How many frames are queued or unacknowledged. */
  get outstanding(): number {
    this.#forgetDelivered();
    return this.#frameEnds.length;
  }

  /** The answer to `Y`. After each write, Pat waits until it has seen a count above 0. */
  count(): number {
    const least = Number(this.#writtenSinceAsked);
    this.#writtenSinceAsked = false;
    return Math.max(least, this.outstanding);
  }

  /** Runs the link to its end. It throws what kept a call from being made at all. */
  async run(open: (signal: AbortSignal) => Promise<Connection>): Promise<void> {
    let ending: AgwNotice = "disconnected";
    try {
      const connection = this.#connection = await open(this.#cancelled.signal);
      this.#answered.resolve(connection);
      this.#tell("C", connection.incoming ? "incoming" : "outgoing");
      await this.#relay(connection);
    } catch (error) {
      if (this.#cancelled.signal.aborted && !this.#connection) return;
      if (!(error instanceof ConnectionError)) throw error;
      // RETRYOUT is AGW's only word for a link that ended badly.
      if (["no-answer", "lost", "reset"].includes(error.reason)) ending = "timed-out";
    } finally {
      this.#answered.resolve(undefined);
      this.#tell("d", ending);
    }
  }

  /** Queues data, and waits while the other station is far behind and the client is there. */
  async write(data: Uint8Array): Promise<void> {
    const { signal } = this.#client;
    const connection = await abortable(this.#answered.promise, signal);
    if (connection?.state !== "connected" || this.#hangingUp) return;
    this.#forgetDelivered();
    for (let left = data.length; left > 0; left -= DEFAULT_PACLEN) {
      this.#frameEnds.push(this.#written += Math.min(left, DEFAULT_PACLEN));
    }
    this.#writtenSinceAsked = true;
    await this.#unlessStalled(connection, connection.write(data, { signal }));
  }

  /** Delivers what is queued, and hangs up. The second time it does not wait, as on a TNC. */
  hangUp(): void {
    if (this.#hangingUp) this.#connection?.abort();
    else this.#close();
  }

  /** The client has gone. */
  abandon(): void {
    if (this.#hangingUp) return;
    this.#close();
    const connection = this.#connection;
    if (!connection) return;
    const timer = this.#clock.after(ORPHAN_TIME, () => connection.abort());
    connection.closed.then(() => timer.cancel());
  }

  #forgetDelivered(): void {
    const delivered = this.#connection?.stats.delivered ?? 0;
    const first = this.#frameEnds.findIndex((end) => end > delivered);
    this.#frameEnds.splice(0, first < 0 ? Infinity : first);
  }

  async #close(): Promise<void> {
    this.#hangingUp = true;
    this.#cancelled.abort();
    const connection = await this.#answered.promise;
    if (connection) await this.#unlessStalled(connection, connection.close());
  }

  async #unlessStalled(connection: Connection, work: Promise<void>): Promise<void> {
    // The client learns of a failure from the link's last notice.
    const done = work.then(() => true, () => true);
    for (let before = connection.stats.delivered;; before = connection.stats.delivered) {
      if (await within(this.#clock, STALL_TIME, done, () => false)) return;
      if (connection.stats.delivered === before) connection.abort();
    }
  }

  /** Reads no faster than the client does, so that the other station is asked to pause. */
  async #relay(connection: Connection): Promise<void> {
    await this.#pause();
    for (let bytes; (bytes = await connection.read());) {
      for (let at = 0; at < bytes.length; at += MAX_DATA) {
        this.#send("D", bytes.subarray(at, at + MAX_DATA));
        await this.#pause();
      }
    }
  }

  async #pause(): Promise<void> {
    await sleep(this.#clock, MESSAGE_GAP, this.#client.signal).catch(() => {});
    await this.#client.ready();
  }

  #tell(kind: "C" | "d", notice: AgwNotice): void {
    this.#send(kind, encodeNotice(notice, this.#header.from));
  }

  #send(kind: string, data: Uint8Array): void {
    this.#client.send(encodeMessage({ ...this.#header, kind, data }));
  }
}

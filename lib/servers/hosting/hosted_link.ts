import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Clock } from "../../base/clock.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { unlessStalled } from "../../ax25/connection/stall.ts";
import { abortable } from "../../base/wait.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";

/** How long a link gets to deliver its data when its client leaves without hanging up. */
export const ORPHAN_TIMEOUT_MS = 30_000;

/** Makes or hands over a link's connection. */
export type Open = (signal: AbortSignal) => Promise<Connection>;

/** How a link ended: in order, by a refusal, or by silence or a reset. */
export type Ending = "closed" | "refused" | "failed";

/** What a server tells its client of a link. While one of these waits, the link is not read. */
export interface LinkCallbacks {
  /** The most bytes in one call of `received`. */
  readonly size: number;
  connected(connection: Connection): unknown;
  received(bytes: Uint8Array): unknown;
  ended(ending: Ending): void;
}

/** A connection that the station runs for a client, from the call until its end. */
export class HostedLink {
  readonly #clock: Clock;
  readonly #clientGone: AbortSignal;
  readonly #cancelled = new AbortController();
  readonly #answered = Promise.withResolvers<Connection | undefined>();
  /**
   * For each frame's worth of data not yet confirmed, how many bytes were written up to its end.
   */
  readonly #frameEnds: number[] = [];
  /** What was queued before the call was answered. */
  readonly #early: Uint8Array[] = [];
  #connection: Connection | undefined;
  #written = 0;
  #hangingUp = false;

  constructor(clock: Clock, clientGone: AbortSignal) {
    this.#clock = clock;
    this.#clientGone = clientGone;
  }

  get state(): "calling" | "connected" | "ending" {
    if (this.#hangingUp || this.#connection?.state === "closed") return "ending";
    return this.#connection ? "connected" : "calling";
  }

  get connection(): Connection | undefined {
    return this.#connection;
  }

  /** How many bytes are queued or unacknowledged. */
  get pending(): number {
    return this.#written - (this.#connection?.stats.delivered ?? 0);
  }

  /** The same in frames. */
  get outstanding(): number {
    this.#forgetDelivered();
    return this.#frameEnds.length;
  }

  /** Runs the link to its end. It throws if the call could not be started. */
  async run(open: Open, callbacks: LinkCallbacks): Promise<void> {
    let ending: Ending = "closed";
    try {
      const connection = this.#connection = await open(this.#cancelled.signal);
      for (const data of this.#early.splice(0)) connection.write(data).catch(() => {});
      this.#answered.resolve(connection);
      await callbacks.connected(connection);
      for (let bytes; (bytes = await connection.read());) {
        for (let at = 0; at < bytes.length; at += callbacks.size) {
          await callbacks.received(bytes.subarray(at, at + callbacks.size));
        }
      }
    } catch (error) {
      if (this.#cancelled.signal.aborted && !this.#connection) return;
      if (!(error instanceof ConnectionError)) throw error;
      if (error.reason === "refused") ending = "refused";
      else if (["no-answer", "lost", "reset"].includes(error.reason)) ending = "failed";
    } finally {
      this.#answered.resolve(undefined);
      callbacks.ended(ending);
    }
  }

  /** Queues data, and waits while the other station is far behind and the client is there. */
  async write(data: Uint8Array): Promise<void> {
    const signal = this.#clientGone;
    const connection = await abortable(this.#answered.promise, signal);
    if (!connection || this.state !== "connected") return;
    this.#count(data);
    // The client learns of a failure from the `ended` callback.
    await unlessStalled(connection, connection.write(data, { signal }), this.#clock);
  }

  /** Queues data without waiting. The caller keeps {@link pending} within bounds. */
  queue(data: Uint8Array): void {
    if (this.state === "ending") return;
    this.#count(data);
    if (this.#connection) this.#connection.write(data).catch(() => {});
    else this.#early.push(data.slice());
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
    const timer = this.#clock.after(ORPHAN_TIMEOUT_MS, () => connection.abort());
    connection.closed.then(() => timer.cancel());
  }

  #count({ length }: Uint8Array): void {
    this.#forgetDelivered();
    for (let left = length; left > 0; left -= DEFAULT_PACLEN) {
      this.#frameEnds.push(this.#written += Math.min(left, DEFAULT_PACLEN));
    }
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
    if (connection) await unlessStalled(connection, connection.close(), this.#clock);
  }
}

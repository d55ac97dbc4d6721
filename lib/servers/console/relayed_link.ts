import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError } from "../../base/errors.ts";
import { within } from "../../base/wait.ts";
import type { Outbox } from "./outbox.ts";
import { type Progress, type ToConsole, WINDOW } from "./protocol.ts";

/** In milliseconds. A connection tells only when all is delivered, so the rest is looked for. */
const PROGRESS_INTERVAL = 250;

/** The station's side of a connection that an attached console uses. */
export class RelayedLink {
  readonly #link: number;
  readonly #connection: Connection;
  readonly #outbox: Outbox<ToConsole>;
  readonly #clock: Clock;
  readonly #resumed = new Condition();
  #busy = false;
  #reporting = false;

  constructor(link: number, connection: Connection, outbox: Outbox<ToConsole>, clock: Clock) {
    this.#link = link;
    this.#connection = connection;
    this.#outbox = outbox;
    this.#clock = clock;
  }

  /** Passes on what arrives until the end, no faster than the console takes it. */
  async run(): Promise<void> {
    const [link, connection] = [this.#link, this.#connection];
    this.#report();
    for (let bytes; (bytes = await connection.read().catch(() => undefined));) {
      this.#outbox.send({ type: "data", link, data: bytes.toBase64() });
      await this.#outbox.room();
      await this.#resumed.until(() => !this.#busy);
    }
    this.#outbox.send({ type: "ended", link, reason: await connection.closed, ...this.#progress });
  }

  write(bytes: Uint8Array): void {
    if (this.#connection.stats.pending + bytes.length > WINDOW) {
      throw new AxError("it sent more than it was allowed to");
    }
    this.#connection.write(bytes).catch(() => {});
    if (!this.#reporting) this.#report();
  }

  setBusy(busy: boolean): void {
    this.#busy = busy;
    this.#resumed.changed();
  }

  /** At once, as for any carrier. Only with nothing left to deliver is that an orderly close. */
  hangUp(): void {
    this.setBusy(false);
    if (this.#connection.stats.pending > 0) this.#connection.abort();
    else this.#connection.close().catch(() => {});
  }

  get #progress(): Progress {
    const { delivered, link: stats } = this.#connection.stats;
    return { delivered, stats };
  }

  async #report(): Promise<void> {
    const connection = this.#connection;
    this.#reporting = true;
    for (let told = -1; connection.state !== "closed";) {
      const { delivered, pending } = connection.stats;
      if (delivered !== told) {
        this.#outbox.send({ type: "progress", link: this.#link, ...this.#progress });
      }
      if (pending === 0) break;
      told = delivered;
      const wait = new AbortController();
      await within(this.#clock, PROGRESS_INTERVAL, connection.flush(wait), () => {})
        .catch(() => {});
      wait.abort();
    }
    this.#reporting = false;
  }
}

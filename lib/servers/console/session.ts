import type { Connection } from "../../ax25/connection/connection.ts";
import type { Clock } from "../../base/clock.ts";
import { Condition } from "../../base/condition.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { within } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { Controls, Watcher } from "./controls.ts";
import type { EventFeed } from "./event_feed.ts";
import { LocalControls } from "./local_controls.ts";
import {
  decodeToStation,
  linesIn,
  Outbox,
  type Progress,
  type Request,
  type ToConsole,
  type ToStation,
  VERSION,
  WINDOW,
} from "./protocol.ts";
import { packPacket } from "./wire_packet.ts";

const MAX_MESSAGE_LENGTH = 256 * 1024;
/** A `Connection` signals only complete delivery, so partial progress is polled. */
const PROGRESS_INTERVAL_MS = 250;

/** The most connections, and the most requests in progress, for one console. */
const MAX_LINKS = 32;
const MAX_REQUESTS = 256;

/** Serves one attached console, and ends its links and subscriptions when it leaves. */
export async function serveConsole(
  client: Client,
  station: Station,
  events: EventFeed,
): Promise<void> {
  using session = new Session(client, new LocalControls(station, events), station.clock);
  await session.run();
}

class Session implements Disposable {
  readonly #client: Client;
  readonly #controls: Controls;
  readonly #clock: Clock;
  readonly #outbox: Outbox<ToConsole>;
  readonly #requests = new Map<number, AbortController>();
  readonly #links = new Map<number, RelayedLink>();
  #lastLink = 0;

  constructor(client: Client, controls: Controls, clock: Clock) {
    this.#client = client;
    this.#controls = controls;
    this.#clock = clock;
    this.#outbox = new Outbox(client);
  }

  async run(): Promise<void> {
    this.#outbox.send({ type: "hello", version: VERSION });
    for await (const line of linesIn(this.#client.chunks(), MAX_MESSAGE_LENGTH)) {
      this.#onMessage(decodeToStation(line));
    }
  }

  [Symbol.dispose](): void {
    for (const request of this.#requests.values()) request.abort();
    for (const link of this.#links.values()) link.hangUp();
  }

  #onMessage(message: ToStation): void {
    switch (message.type) {
      case "write":
        return this.#links.get(message.link)?.write(Uint8Array.fromBase64(message.data));
      case "busy":
        return this.#links.get(message.link)?.setBusy(message.busy);
      case "hangUp":
        return this.#links.get(message.link)?.hangUp();
      case "cancel":
        return this.#requests.get(message.id)?.abort();
      default:
        this.#answer(message.id, message);
    }
  }

  async #answer(id: number, request: Request): Promise<void> {
    if (this.#requests.size >= MAX_REQUESTS || this.#requests.has(id)) {
      return this.#outbox.send({ type: "failed", id, message: "too much is asked at once" });
    }
    const done = new AbortController();
    this.#requests.set(id, done);
    done.signal.addEventListener("abort", () => this.#requests.delete(id));
    try {
      this.#outbox.send({ type: "done", id, value: await this.#perform(id, request, done.signal) });
      if (request.type !== "watch" && request.type !== "answer") done.abort();
    } catch (error) {
      this.#outbox.send({ type: "failed", id, message: messageOf(error) });
      done.abort();
    }
  }

  async #perform(id: number, request: Request, signal: AbortSignal): Promise<unknown> {
    const controls = this.#controls;
    const keep = ({ close }: Subscription): void =>
      signal.aborted ? close() : signal.addEventListener("abort", () => close());
    const relay = (connection: Connection): void => this.#relay(id, connection);
    switch (request.type) {
      case "view":
        return controls.view();
      case "watch":
        return keep(await controls.watch(this.#watcher(id)));
      case "answer":
        return keep(await controls.answer(request.call, relay));
      case "sendUI":
        return controls.sendUI(request.target, Uint8Array.fromBase64(request.data));
      case "drop":
        return controls.drop(request.session);
      case "connect": {
        if (this.#links.size >= MAX_LINKS) throw new AxError("too many connections; end one");
        const onReset = (): void => this.#outbox.send({ type: "reset", id });
        const connection = await controls.connect(request.target, { signal, onReset });
        return signal.aborted ? connection.abort() : relay(connection);
      }
    }
  }

  /** A console that is behind misses frames and events, and is told how many once it catches up. */
  #watcher(id: number): Watcher {
    const outbox = this.#outbox;
    let missed = 0;
    const sendOrSkip = (message: () => ToConsole): void => {
      if (missed === 0 && !outbox.isBehind) return outbox.send(message());
      if (missed++ > 0) return;
      outbox.room().then(() => {
        const message = `missed ${missed} frames and events while this console was not reading`;
        const time = this.#clock.wallTime();
        outbox.send({ type: "event", id, event: { type: "notice", message, time } });
        missed = 0;
      });
    };
    return {
      packet: (packet): void =>
        sendOrSkip(() => ({ type: "packet", id, packet: packPacket(packet) })),
      event: (event): void => sendOrSkip(() => ({ type: "event", id, event })),
    };
  }

  #relay(id: number, connection: Connection): void {
    if (this.#links.size >= MAX_LINKS) return connection.abort();
    const link = ++this.#lastLink;
    const { local, remote, port, incoming } = connection;
    const ends = { local: `${local}`, remote: `${remote}`, port, incoming };
    this.#outbox.send({ type: "opened", id, link, ...ends });
    const relayed = new RelayedLink(link, connection, this.#outbox, this.#clock);
    this.#links.set(link, relayed);
    relayed.run().finally(() => this.#links.delete(link));
  }
}

/** The station's side of a connection that an attached console uses. */
class RelayedLink {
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

  /** Hangs up at once: an orderly close if everything is delivered, and otherwise an abort. */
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
    for (let reported = -1; connection.state !== "closed";) {
      const { delivered, pending } = connection.stats;
      if (delivered !== reported) {
        this.#outbox.send({ type: "progress", link: this.#link, ...this.#progress });
      }
      if (pending === 0) break;
      reported = delivered;
      const wait = new AbortController();
      await within(this.#clock, PROGRESS_INTERVAL_MS, connection.flush(wait), () => {})
        .catch(() => {});
      wait.abort();
    }
    this.#reporting = false;
  }
}

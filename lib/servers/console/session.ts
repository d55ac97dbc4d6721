import type { Clock } from "../../base/clock.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { Controls, Watcher } from "./controls.ts";
import type { EventFeed } from "./event_feed.ts";
import { LocalControls } from "./local_controls.ts";
import { Outbox } from "./outbox.ts";
import {
  decodeToStation,
  linesIn,
  type Request,
  type ToConsole,
  type ToStation,
  VERSION,
} from "./protocol.ts";
import { RelayedLink } from "./relayed_link.ts";
import { packPacket } from "./wire_packet.ts";

const LONGEST_MESSAGE = 256 * 1024;
/** For one console, of connections and of requests under way. */
const [MAX_LINKS, MAX_REQUESTS] = [32, 256];

/** Lends a station's controls to a console, and undoes all that it began when it leaves. */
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
    for await (const line of linesIn(this.#client.chunks(), LONGEST_MESSAGE)) {
      this.#take(decodeToStation(line));
    }
  }

  [Symbol.dispose](): void {
    for (const request of this.#requests.values()) request.abort();
    for (const link of this.#links.values()) link.hangUp();
  }

  #take(message: ToStation): void {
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
    const over = new AbortController();
    this.#requests.set(id, over);
    over.signal.addEventListener("abort", () => this.#requests.delete(id));
    try {
      this.#outbox.send({ type: "done", id, value: await this.#perform(id, request, over.signal) });
      if (request.type !== "watch" && request.type !== "answer") over.abort();
    } catch (error) {
      this.#outbox.send({ type: "failed", id, message: messageOf(error) });
      over.abort();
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

  /** A console that is behind misses the news, and is told how much when it has caught up. */
  #watcher(id: number): Watcher {
    const outbox = this.#outbox;
    let missed = 0;
    const offer = (message: () => ToConsole): void => {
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
      packet: (packet): void => offer(() => ({ type: "packet", id, packet: packPacket(packet) })),
      event: (event): void => offer(() => ({ type: "event", id, event })),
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

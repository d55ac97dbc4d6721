import type { Carrier, CarrierEvents, LinkStats } from "../../ax25/connection/carrier.ts";
import { Connection } from "../../ax25/connection/connection.ts";
import { Address } from "../../ax25/frame/address.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { systemClock } from "../../base/clock.ts";
import { AxError } from "../../base/errors.ts";
import { abortable, within } from "../../base/wait.ts";
import type { ByteStream } from "../../base/streams.ts";
import { Client } from "../../net/listening/client.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import type { StationView } from "../common/station_view.ts";
import type { Controls, DialOptions, Target, Watcher } from "./controls.ts";
import {
  linesIn,
  Outbox,
  type Request,
  type ToConsole,
  type ToStation,
  VERSION,
  WINDOW,
} from "./protocol.ts";
import { unpackPacket } from "./wire_packet.ts";

const MAX_MESSAGE_LENGTH = 32 * 1024 * 1024;
/** A station that is suspended or stuck accepts the connection, but never says hello. */
const HELLO_TIMEOUT_MS = 10_000;
const STOPPED = "the station has stopped";

/** Handles the messages that follow a request, other than its reply. */
interface Handlers extends Partial<Watcher>, Pick<DialOptions, "onReset"> {
  opened?(connection: Connection): void;
}

/** The controls of a station in another process. Disposing of them ends their connections. */
export class AttachedControls implements Controls, AsyncDisposable {
  readonly lost: Promise<void>;

  readonly #client: Client;
  readonly #outbox: Outbox<ToStation>;
  readonly #replies = new Map<number, PromiseWithResolvers<unknown>>();
  readonly #handlers = new Map<number, Handlers>();
  readonly #carriers = new Map<number, RemoteCarrier>();
  readonly #version = Promise.withResolvers<number>();
  #lastId = 0;

  private constructor(socket: ByteStream) {
    this.#client = new Client(socket, { name: "the station", isLocal: true }, systemClock);
    this.#outbox = new Outbox(this.#client);
    this.lost = this.#read().catch(() => {}).then(() => {
      this.#client.drop();
      for (const { reject } of this.#replies.values()) reject(new AxError(STOPPED));
      for (const carrier of this.#carriers.values()) carrier.lose();
    });
  }

  static async open(socket: ByteStream): Promise<AttachedControls> {
    const controls = new AttachedControls(socket);
    const greeted = Promise.race([controls.#version.promise, controls.lost.then(() => "refused")]);
    const version = await within(systemClock, HELLO_TIMEOUT_MS, greeted, () => "silent");
    if (version === VERSION) return controls;
    await controls[Symbol.asyncDispose]();
    if (version === "silent") throw new AxError("it does not answer; is it suspended?");
    if (version === "refused") throw new AxError("it has no room for another console");
    throw new AxError("it runs another release of ax; restart it");
  }

  view(): Promise<StationView> {
    return this.#request(++this.#lastId, { type: "view" }) as Promise<StationView>;
  }

  watch(watcher: Watcher): Promise<Subscription> {
    return this.#subscribe({ type: "watch" }, watcher);
  }

  async connect(target: Target, { signal, onReset }: DialOptions = {}): Promise<Connection> {
    signal?.throwIfAborted();
    const id = ++this.#lastId;
    const { promise, resolve } = Promise.withResolvers<Connection>();
    this.#handlers.set(id, { onReset, opened: resolve });
    try {
      await abortable(this.#request(id, { type: "connect", target }), signal);
    } catch (error) {
      this.#cancel(id);
      promise.then((connection) => connection.abort());
      throw error;
    }
    const connection = await promise;
    connection.closed.then(() => this.#handlers.delete(id));
    return connection;
  }

  answer(call: string, take: (connection: Connection) => void): Promise<Subscription> {
    return this.#subscribe({ type: "answer", call }, { opened: take });
  }

  async sendUI(target: Target, info: Uint8Array): Promise<void> {
    await this.#request(++this.#lastId, { type: "sendUI", target, data: info.toBase64() });
  }

  drop(session: number | string): Promise<number> {
    return this.#request(++this.#lastId, { type: "drop", session }) as Promise<number>;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#client.close();
    await this.lost;
  }

  #request(id: number, request: Request): Promise<unknown> {
    if (this.#client.signal.aborted) return Promise.reject(new AxError(STOPPED));
    const reply = Promise.withResolvers();
    this.#replies.set(id, reply);
    this.#outbox.send({ ...request, id });
    return reply.promise.finally(() => this.#replies.delete(id));
  }

  async #subscribe(request: Request, handlers: Handlers): Promise<Subscription> {
    const id = ++this.#lastId;
    this.#handlers.set(id, handlers);
    await this.#request(id, request).catch((error) => {
      this.#handlers.delete(id);
      throw error;
    });
    return subscription(() => this.#cancel(id));
  }

  #cancel(id: number): void {
    this.#handlers.delete(id);
    this.#outbox.send({ type: "cancel", id });
  }

  async #read(): Promise<void> {
    for await (const line of linesIn(this.#client.chunks(), MAX_MESSAGE_LENGTH)) {
      this.#onMessage(JSON.parse(line));
    }
  }

  #onMessage(message: ToConsole): void {
    switch (message.type) {
      case "hello":
        return this.#version.resolve(message.version);
      case "done":
        return this.#replies.get(message.id)?.resolve(message.value);
      case "failed":
        return this.#replies.get(message.id)?.reject(new AxError(message.message));
      case "packet":
        return this.#handlers.get(message.id)?.packet?.(unpackPacket(message.packet));
      case "event":
        return this.#handlers.get(message.id)?.event?.(message.event);
      case "reset":
        return this.#handlers.get(message.id)?.onReset?.();
      case "opened":
        return this.#opened(message);
      default:
        this.#carriers.get(message.link)?.take(message);
        if (message.type === "ended") this.#carriers.delete(message.link);
    }
  }

  #opened({ id, link, port, incoming, ...names }: Extract<ToConsole, { type: "opened" }>): void {
    const [local, remote] = [names.local, names.remote].map((name) => Address.lenient(name));
    const connection = new Connection({ local, remote, port, incoming, sysop: false }, (events) => {
      const carrier = new RemoteCarrier(link, this.#outbox, events);
      this.#carriers.set(link, carrier);
      return carrier;
    });
    const take = this.#handlers.get(id)?.opened;
    if (take) take(connection);
    else connection.abort();
  }
}

/** The console's side of a connection that another process runs. */
class RemoteCarrier implements Carrier {
  stats: LinkStats | undefined;

  readonly #link: number;
  readonly #outbox: Outbox<ToStation>;
  readonly #events: CarrierEvents;
  readonly #queue = new ByteQueue();
  #sent = 0;
  #delivered = 0;

  constructor(link: number, outbox: Outbox<ToStation>, events: CarrierEvents) {
    this.#link = link;
    this.#outbox = outbox;
    this.#events = events;
  }

  get unsent(): number {
    return this.#queue.length;
  }

  get unacknowledged(): number {
    return this.unsent + this.#sent - this.#delivered;
  }

  send(bytes: Uint8Array): void {
    this.#queue.push(bytes);
    this.#sendQueued();
  }

  setBusy(busy: boolean): void {
    this.#outbox.send({ type: "busy", link: this.#link, busy });
  }

  hangUp(): void {
    this.#outbox.send({ type: "hangUp", link: this.#link });
  }

  take(message: Extract<ToConsole, { type: "data" | "progress" | "ended" }>): void {
    if (message.type === "data") return this.#events.received(Uint8Array.fromBase64(message.data));
    this.#delivered = message.delivered;
    this.stats = message.stats;
    if (message.type === "ended") return this.#events.ended(message.reason);
    this.#sendQueued();
    this.#events.progressed();
  }

  lose(): void {
    this.#events.ended("lost");
  }

  #sendQueued(): void {
    const count = Math.min(this.#queue.length, WINDOW - this.#sent + this.#delivered);
    if (count <= 0) return;
    this.#sent += count;
    const data = this.#queue.take(count).toBase64();
    this.#outbox.send({ type: "write", link: this.#link, data });
  }
}

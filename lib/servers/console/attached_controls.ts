import { systemClock } from "../../base/clock.ts";
import { Connection } from "../../ax25/connection/connection.ts";
import { AxError } from "../../base/errors.ts";
import { abortable, within } from "../../base/wait.ts";
import { Address } from "../../ax25/frame/address.ts";
import { type ByteStream, Client } from "../../net/listening/client.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import type { StationView } from "../common/station_view.ts";
import type { Controls, DialOptions, Target, Watcher } from "./controls.ts";
import { Outbox } from "./outbox.ts";
import { linesIn, type Request, type ToConsole, type ToStation, VERSION } from "./protocol.ts";
import { RemoteCarrier } from "./remote_carrier.ts";
import { unpackPacket } from "./wire_packet.ts";

const LONGEST_MESSAGE = 32 * 1024 * 1024;
/** In milliseconds, for a station that is suspended or stuck. */
const HELLO_TIME = 10_000;
const GONE = "the station has stopped";

/** What hears of a request, beside its outcome. */
interface Hearer extends Partial<Watcher>, Pick<DialOptions, "onReset"> {
  opened?(connection: Connection): void;
}

/** The controls of a station in another process. Disposing of them ends their connections. */
export class AttachedControls implements Controls, AsyncDisposable {
  readonly lost: Promise<void>;

  readonly #client: Client;
  readonly #outbox: Outbox<ToStation>;
  readonly #outcomes = new Map<number, PromiseWithResolvers<unknown>>();
  readonly #hearers = new Map<number, Hearer>();
  readonly #carriers = new Map<number, RemoteCarrier>();
  readonly #version = Promise.withResolvers<number>();
  #lastId = 0;

  private constructor(socket: ByteStream) {
    this.#client = new Client(socket, { name: "the station", isLocal: true }, systemClock);
    this.#outbox = new Outbox(this.#client);
    this.lost = this.#read().catch(() => {}).then(() => {
      this.#client.drop();
      for (const { reject } of this.#outcomes.values()) reject(new AxError(GONE));
      for (const carrier of this.#carriers.values()) carrier.lose();
    });
  }

  static async open(socket: ByteStream): Promise<AttachedControls> {
    const controls = new AttachedControls(socket);
    const greeted = Promise.race([controls.#version.promise, controls.lost.then(() => "refused")]);
    const version = await within(systemClock, HELLO_TIME, greeted, () => "silent");
    if (version === VERSION) return controls;
    await controls[Symbol.asyncDispose]();
    if (version === "silent") throw new AxError("it does not answer; is it suspended?");
    if (version === "refused") throw new AxError("it has no room for another console");
    throw new AxError("it runs another release of ax; restart it");
  }

  view(): Promise<StationView> {
    return this.#ask(++this.#lastId, { type: "view" }) as Promise<StationView>;
  }

  watch(watcher: Watcher): Promise<Subscription> {
    return this.#subscribe({ type: "watch" }, watcher);
  }

  async connect(target: Target, { signal, onReset }: DialOptions = {}): Promise<Connection> {
    signal?.throwIfAborted();
    const id = ++this.#lastId;
    const { promise, resolve } = Promise.withResolvers<Connection>();
    this.#hearers.set(id, { onReset, opened: resolve });
    try {
      await abortable(this.#ask(id, { type: "connect", target }), signal);
    } catch (error) {
      this.#cancel(id);
      promise.then((connection) => connection.abort());
      throw error;
    }
    const connection = await promise;
    connection.closed.then(() => this.#hearers.delete(id));
    return connection;
  }

  answer(call: string, take: (connection: Connection) => void): Promise<Subscription> {
    return this.#subscribe({ type: "answer", call }, { opened: take });
  }

  async sendUI(target: Target, info: Uint8Array): Promise<void> {
    await this.#ask(++this.#lastId, { type: "sendUI", target, data: info.toBase64() });
  }

  drop(session: number | string): Promise<number> {
    return this.#ask(++this.#lastId, { type: "drop", session }) as Promise<number>;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#client.close();
    await this.lost;
  }

  #ask(id: number, request: Request): Promise<unknown> {
    if (this.#client.signal.aborted) return Promise.reject(new AxError(GONE));
    const outcome = Promise.withResolvers();
    this.#outcomes.set(id, outcome);
    this.#outbox.send({ ...request, id });
    return outcome.promise.finally(() => this.#outcomes.delete(id));
  }

  async #subscribe(request: Request, hearer: Hearer): Promise<Subscription> {
    const id = ++this.#lastId;
    this.#hearers.set(id, hearer);
    await this.#ask(id, request).catch((error) => {
      this.#hearers.delete(id);
      throw error;
    });
    return subscription(() => this.#cancel(id));
  }

  #cancel(id: number): void {
    this.#hearers.delete(id);
    this.#outbox.send({ type: "cancel", id });
  }

  async #read(): Promise<void> {
    for await (const line of linesIn(this.#client.chunks(), LONGEST_MESSAGE)) {
      this.#take(JSON.parse(line));
    }
  }

  #take(message: ToConsole): void {
    switch (message.type) {
      case "hello":
        return this.#version.resolve(message.version);
      case "done":
        return this.#outcomes.get(message.id)?.resolve(message.value);
      case "failed":
        return this.#outcomes.get(message.id)?.reject(new AxError(message.message));
      case "packet":
        return this.#hearers.get(message.id)?.packet?.(unpackPacket(message.packet));
      case "event":
        return this.#hearers.get(message.id)?.event?.(message.event);
      case "reset":
        return this.#hearers.get(message.id)?.onReset?.();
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
    const take = this.#hearers.get(id)?.opened;
    if (take) take(connection);
    else connection.abort();
  }
}

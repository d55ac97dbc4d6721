import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import { type CallHandler, serve } from "../../ax25/connection/serve.ts";
import { Address, type AddressLike } from "../../ax25/frame/address.ts";
import type { EngineLink, EngineRoute, EngineTerms } from "../common/link_engine.ts";
import { type Clock, systemClock } from "../../base/clock.ts";
import { abortable, type WaitOptions } from "../../base/wait.ts";
import { parsePath, type PathLike } from "../../ax25/frame/path.ts";
import type { AgwHeard } from "../../protocols/agw/heard.ts";
import type { AgwCapabilities, AgwPort, AgwVersion } from "../../protocols/agw/replies.ts";
import { encodeRaw, encodeVia } from "../../protocols/agw/requests.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { parseDuration } from "../../base/duration.ts";
import { forTerminal } from "../../base/printable.ts";
import { warn } from "../../base/warning.ts";
import { parseInteger } from "../../base/schema.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { parsePortUrl } from "../../net/port_url.ts";
import { type AgwHandler, type AgwHandlers, type Guard, HandlerChain } from "./handlers.ts";
import type { AgwLinkEnds } from "./events.ts";
import { AgwLinks } from "./links.ts";
import {
  askCapabilities,
  askHeard,
  askPortCount,
  askPorts,
  askVersion,
  engineTransport,
  logInAndAsk,
} from "./requests.ts";
import type { Hold } from "./registrations.ts";
import { AgwSession, AgwTimeoutError } from "./session.ts";

/** Options of `AgwClient.open`. */
export interface AgwClientOptions extends WaitOptions {
  /** The name to log in with. */
  user?: string;
  /** With one, the client logs in before `open` resolves. */
  password?: string;
  /** How long the engine gets to answer a request. Defaults to `"5s"`. */
  timeout?: string;
  /** The first handlers of the chain. */
  handlers?: readonly AgwHandler[];
  /** Told when a handler or hook throws, or a link is given up. Defaults to a process warning. */
  onError?: (error: Error) => void;
  /** Runs the timeouts. Defaults to the system's. */
  clock?: Clock;
}

/** Options of a request that concerns one radio port. */
export interface AgwPortOptions extends WaitOptions {
  /** The engine's radio port, from 0, which is the default. */
  port?: number;
}

/** Where a frame or a call goes out. */
export interface AgwRouteOptions extends AgwPortOptions {
  /** The address to send from. */
  call: AddressLike;
  /** The digipeaters, without stars. */
  via?: PathLike;
  /** Defaults to 0xF0, plain text. */
  pid?: number;
}

/** Options of `AgwClient.listen`. */
export interface AgwListenOptions extends AgwPortOptions {
  /** The address to answer to. */
  call: AddressLike;
  /** Decides whether to keep a call. One that it refuses, or throws on, is hung up on. */
  accept?: (call: AgwLinkEnds) => boolean;
}

/**
 * A client of an AGW packet engine, such as Dire Wolf. Disposing of it closes it.
 *
 * ```ts
 * import { AgwClient } from "@ax25/ax/agw";
 *
 * await using engine = await AgwClient.open("localhost:8000");
 * await using bbs = await engine.connect("N0BBS-1", { call: "N0CALL" });
 * console.log(await bbs.readLine());
 * ```
 */
export class AgwClient implements AsyncDisposable {
  /** The chain of handlers, which are told of all that the engine says. */
  readonly handlers: AgwHandlers;
  /** Gives the failure that cut the client off, or nothing after `close`. It never rejects. */
  readonly closed: Promise<Error | undefined>;

  readonly #session: AgwSession;
  readonly #links: AgwLinks;
  readonly #listeners: Listeners;
  readonly #registered = new Map<string, Hold>();
  readonly #monitoring = { m: false, k: false };

  private constructor(session: AgwSession, { handlers = [], onError = warn }: AgwClientOptions) {
    const guard = guardWith(onError);
    const chain = this.handlers = new HandlerChain(guard);
    const listeners = this.#listeners = new Listeners(guard);
    for (const handler of handlers) chain.add(handler);
    this.closed = session.closed;
    this.#session = session;
    session.listen((message) => chain.receive(message));
    this.#links = new AgwLinks(
      session,
      (route, take) => listeners.offer(route, take),
      (message) => onError(new AxError(message)),
    );
  }

  /** Connects to the engine at `host` or `host:port`. The port defaults to 8000. */
  static async open(address: string, options: AgwClientOptions = {}): Promise<AgwClient> {
    const { user = "", password, clock = systemClock } = options;
    const { signal = new AbortController().signal } = options;
    const timeout = options.timeout === undefined ? undefined : parseDuration(options.timeout);
    const url = parsePortUrl(`agw://${address.replace(/^agw:\/\//i, "")}`);
    if (Object.keys(url.query).length > 0) {
      throw new UsageError("give AgwClient.open a host and port, and the rest as options");
    }
    let client: AgwClient | undefined;
    try {
      const transport = await engineTransport(url)({ clock, signal, notice(): void {} });
      client = new AgwClient(new AgwSession(transport, clock, timeout), options);
      if (password !== undefined) await client.login(user, password, { signal });
      return client;
    } catch (cause) {
      await client?.close().catch(() => {});
      signal.throwIfAborted();
      if (cause instanceof UsageError) throw cause;
      throw new AxError(`cannot open ${url.address}: ${messageOf(cause)}`, { cause });
    }
  }

  /** The links that are up. */
  get connections(): Connection[] {
    return this.#links.all.map((link) => link.connection);
  }

  /** Logs in, and throws if the engine then hangs up or stays silent. */
  async login(user: string, password: string, { signal }: WaitOptions = {}): Promise<void> {
    await abortable(logInAndAsk(this.#session, { user, password }, askVersion()), signal);
  }

  /** The version that the engine gives itself. */
  version({ signal }: WaitOptions = {}): Promise<AgwVersion> {
    return abortable(this.#session.ask(askVersion()), signal);
  }

  /** The engine's radio ports. */
  ports({ signal }: WaitOptions = {}): Promise<AgwPort[]> {
    return abortable(this.#session.ask(askPorts()), signal);
  }

  /** What the engine says of one port. */
  async capabilities(options: AgwPortOptions = {}): Promise<AgwCapabilities> {
    return await abortable(this.#session.ask(askCapabilities(portIn(options))), options.signal);
  }

  /** The stations that the engine heard last on a port: up to 20. */
  async heard(options: AgwPortOptions = {}): Promise<AgwHeard[]> {
    const records: (AgwHeard | undefined)[] = [];
    const asked = this.#session.ask(askHeard(portIn(options), records)).catch((error) => {
      if (records.length === 0 || !(error instanceof AgwTimeoutError)) throw error;
    });
    await abortable(asked, options.signal);
    return records.filter((record) => record !== undefined);
  }

  /** How many frames wait to be sent on a port. */
  async outstanding(options: AgwPortOptions = {}): Promise<number> {
    return await abortable(this.#session.ask(askPortCount(portIn(options))), options.signal);
  }

  /** How many frames of a link the engine has queued or unacknowledged. */
  async outstandingOn(connection: Connection, { signal }: WaitOptions = {}): Promise<number> {
    const { local, remote, port, incoming } = connection;
    const ends = { channel: Number(port), local, remote };
    if (this.#links.find(ends)?.connection !== connection) {
      throw new AxError(`this client has no link to ${remote}`);
    }
    return await abortable(this.#links.counter.count(ends, incoming), signal);
  }

  /** Reserves a callsign at the engine. `connect` and `listen` do so by themselves. */
  async register(call: AddressLike, options: AgwPortOptions = {}): Promise<void> {
    const [address, port] = [Address.parse(call), portIn(options)];
    const key = `${address} ${port}`;
    const hold = this.#registered.get(key) ?? this.#links.registrations.hold(port, address);
    this.#registered.set(key, hold);
    await abortable(hold.ready, options.signal).catch((error) => {
      this.unregister(address, options);
      throw error;
    });
  }

  /** Undoes `register`. The engine is told once no listener or link needs the callsign. */
  unregister(call: AddressLike, options: AgwPortOptions = {}): void {
    const key = `${Address.parse(call)} ${portIn(options)}`;
    this.#registered.get(key)?.release();
    this.#registered.delete(key);
  }

  /** Turns the `onMonitor` events on or off, for every port. */
  monitor(on: boolean = true): Promise<void> {
    return this.#toggle("m", on);
  }

  /** Turns the `onRaw` events on or off, for every port. */
  monitorRaw(on: boolean = true): Promise<void> {
    return this.#toggle("k", on);
  }

  /** Has the engine make and send a UI frame. Some engines cut `info` at a NUL: use `sendRaw`. */
  async sendUI(
    dest: AddressLike,
    info: string | Uint8Array,
    options: AgwRouteOptions,
  ): Promise<void> {
    const frame = createFrame({ src: options.call, dest, pid: options.pid, info });
    const via = unusedHops(options.via).map(String);
    const header = {
      port: portIn(options),
      pid: frame.pid,
      from: `${frame.src}`,
      to: `${frame.dest}`,
    };
    const body = via.length > 0
      ? { kind: "V", data: encodeVia(via, frame.info) }
      : { kind: "M", data: frame.info };
    options.signal?.throwIfAborted();
    await abortable(this.#session.send({ ...header, ...body }), options.signal);
  }

  /** Sends a frame exactly as it is. */
  async sendRaw(frame: Frame, options: AgwPortOptions = {}): Promise<void> {
    const port = portIn(options);
    const data = encodeRaw(port, encodeFrame(frame));
    options.signal?.throwIfAborted();
    await abortable(this.#session.send({ kind: "K", port, data }), options.signal);
  }

  /** Calls a station. It throws a `ConnectionError` if the call is refused or gets no answer. */
  async connect(dest: AddressLike, options: AgwRouteOptions): Promise<Connection> {
    const [local, remote] = [Address.parse(options.call), Address.parse(dest)];
    const [channel, via] = [portIn(options), unusedHops(options.via)];
    const pid = options.pid === undefined ? undefined : parseInteger(`${options.pid}`, 1, 255);
    if (local.equals(remote)) throw new UsageError(`${local} cannot call itself; use another SSID`);
    if (via.length > 0 && pid !== undefined) {
      throw new UsageError("AGW has no call with both a path and a PID");
    }
    const terms = { port: `${channel}`, sysop: false };
    const { signal } = options;
    return (await this.#links.call({ channel, local, remote, via }, terms, { pid, signal }))
      .connection;
  }

  /** Registers an address, and runs `handler` for each caller. Closing it leaves links standing. */
  async listen(
    handler: CallHandler,
    options: AgwListenOptions,
  ): Promise<Disposable & { close(): void }> {
    const [call, port] = [Address.parse(options.call), portIn(options)];
    const remove = this.#listeners.add(port, call, { handler, accept: options.accept });
    const hold = this.#links.registrations.hold(port, call);
    const close = (): void => {
      remove();
      hold.release();
    };
    await abortable(hold.ready, options.signal).catch((error) => {
      close();
      throw error;
    });
    return { close, [Symbol.dispose]: close };
  }

  /** Closes every link, which delivers what was written, and then the socket. */
  async close({ signal }: WaitOptions = {}): Promise<void> {
    this.#listeners.clear();
    const closing = this.connections.map((connection) =>
      connection.state === "closed"
        ? abortable(connection.closed, signal)
        : connection.close({ signal })
    );
    await Promise.allSettled(closing);
    await this.#session.close();
    await Promise.all(closing);
  }

  /** Closes it. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #toggle(kind: "m" | "k", on: boolean): Promise<void> {
    if (this.#monitoring[kind] === on) return;
    this.#monitoring[kind] = on;
    await this.#session.send({ kind });
  }
}

interface Listener extends Pick<AgwListenOptions, "accept"> {
  readonly handler: CallHandler;
}

/** A client's listeners, by address and port. */
class Listeners {
  readonly #listeners = new Map<string, Listener>();
  readonly #guard: Guard;

  constructor(guard: Guard) {
    this.#guard = guard;
  }

  /** Gives the function that removes the listener. */
  add(port: number, call: Address, listener: Listener): () => void {
    const key = `${call} ${port}`;
    if (this.#listeners.has(key)) throw new UsageError(`something listens on ${call} already`);
    this.#listeners.set(key, listener);
    return (): void => {
      if (this.#listeners.get(key) === listener) this.#listeners.delete(key);
    };
  }

  clear(): void {
    this.#listeners.clear();
  }

  offer(
    { channel: port, local, remote }: EngineRoute,
    take: (terms: EngineTerms) => EngineLink,
  ): void {
    const listener = this.#listeners.get(`${local} ${port}`);
    if (!listener) return;
    const { accept, handler } = listener;
    let accepted = !accept;
    this.#guard("an accept hook", () => {
      if (accept) accepted = accept({ port, local, remote }) === true;
    });
    if (!accepted) return;
    const { connection } = take({ port: `${port}`, sysop: false });
    this.#guard(`serving ${remote}`, () => serve(connection, handler));
  }
}

function portIn({ port = 0 }: AgwPortOptions): number {
  return parseInteger(`${port}`, 0, 255);
}

function unusedHops(path: PathLike = []): Address[] {
  const hops = parsePath(path);
  if (hops.some((hop) => hop.repeated)) throw new UsageError("an AGW path takes no stars");
  return hops.map((hop) => hop.address);
}

function guardWith(onError: (error: Error) => void): Guard {
  return (what, run): void => {
    new Promise((resolve) => resolve(run()))
      .catch((cause) =>
        onError(new AxError(`${what} failed: ${forTerminal(messageOf(cause))}`, { cause }))
      )
      .catch(warn);
  };
}

import { type Clock, systemClock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { AxError, UsageError } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import type { CallHandler } from "../ax25/connection/serve.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import type { WaitOptions } from "../base/wait.ts";
import { Address, type AddressLike } from "../ax25/frame/address.ts";
import { createFrame } from "../ax25/frame/create.ts";
import { all, isReceived, isSent, repeatsCompleted } from "../ax25/frame/matchers.ts";
import { parsePath } from "../ax25/frame/path.ts";
import type { Route } from "../ax25/link/outbox.ts";
import { PortKinds } from "../ports/table.ts";
import { Admission } from "./admission.ts";
import {
  type AppBasics,
  type AppOptions,
  nameOf,
  type RunningApp,
  startApp,
  type StartedApp,
} from "./app.ts";
import { publicNames, wantedAddresses } from "./app_address.ts";
import { AppTable } from "./app_table.ts";
import { EngineLinks } from "./engine_links.ts";
import { type Report, reporter, withPortLabel } from "./events.ts";
import type { Extensions, NetworkLayer } from "./extensions.ts";
import { LinkTable } from "./link_table.ts";
import type { ListenOptions } from "./listeners.ts";
import type { NetRom } from "../protocols/netrom/api.ts";
import type { ConnectOptions, RouteOptions, SendUIOptions, StationOptions } from "./options.ts";
import type { PacketLink, PacketProtocol } from "./packet_links.ts";
import type { Port } from "./port.ts";
import { planPort, type PortOptions, PortTable } from "./port_table.ts";
import { FrameRouter, type Router } from "./router.ts";
import { Services } from "./services.ts";
import { SessionList } from "./session_list.ts";
import { ruleAgainst } from "./session_rules.ts";
import type { StationPort } from "./station_port.ts";
import type { Subscription } from "./subscription.ts";

/** What an {@link App} is given when it starts or serves a caller. */
export interface AppContext<Settings = unknown> extends AppBasics<Settings> {
  /** The station that runs the app. */
  readonly station: Station;
}

/**
 * A function that serves one caller, and hangs up by returning. An app whose callers share
 * something is instead an object or class with a `start`, which runs once and gives that function.
 */
export type App<Settings = unknown> =
  | ((caller: Connection, context: AppContext<Settings>) => unknown)
  | { readonly name?: string; start(context: AppContext<Settings>): StartedApp };

/**
 * The station without NET/ROM and the `sim:` port, which its subclass in `lib/features/` adds.
 *
 * @internal
 */
export class Station implements AsyncDisposable {
  /** The station's address. Without one, it only listens. */
  readonly call: Address | undefined;
  /** Every frame that is heard or sent passes through it. */
  readonly router: Router;
  /** Use it for timers, so that they also work in a simulation. */
  readonly clock: Clock;
  /** The folder in which apps and services keep files, if there is one. */
  readonly data: string | undefined;
  /** @internal What the station's features and servers share. */
  readonly services: Services<Station> = new Services<Station>(this);
  /** @internal Every caller, link and circuit. */
  readonly sessions: SessionList;

  readonly #report: Report;
  readonly #apps: AppTable;
  readonly #ports: PortTable;
  readonly #admission: Admission;
  readonly #links: LinkTable;
  readonly #engineLinks: EngineLinks;
  readonly #portKinds: PortKinds;
  readonly #network: NetworkLayer | undefined;
  /** Ports are added and removed one at a time. */
  readonly #changes = new SerialQueue();
  /** While reception is on hold, the ports that were added since. */
  #heldPorts: StationPort[] | undefined;
  #closed: Promise<void> | undefined;

  /** @internal */
  protected constructor(options: StationOptions, { portKinds, network }: Extensions) {
    const { data, onEvent, clock = systemClock } = options;
    const call = options.call === undefined ? undefined : Address.parse(options.call);
    const toUser = reporter(onEvent);
    const report: Report = (event) =>
      toUser(withPortLabel(event, this.#ports.ports.get(event.port ?? "")?.label));
    const router = this.router = new FrameRouter(report);
    this.call = call;
    this.clock = clock;
    this.data = data;
    this.#report = report;
    this.#portKinds = portKinds ?? new PortKinds();
    const sessions = this.sessions = new SessionList(
      clock,
      (session) => ruleAgainst(session, this.#ports.ports, this.#apps),
      report,
    );
    this.#admission = new Admission(call, sessions, clock, report);
    this.#links = new LinkTable(this.#admission, clock, report);
    this.#engineLinks = new EngineLinks(this.#admission, clock, report);
    this.#apps = new AppTable(this.#admission.listeners, sessions, report, clock);
    const port = (name: string): StationPort | undefined => this.#ports.ports.get(name);
    this.#ports = new PortTable(
      { clock, call, sessions, report, port, route: router.route.bind(router) },
      report,
    );
    this.#network = network?.({ station: this, call, admission: this.#admission, report });
    if (!call) return;
    router.on(
      all(isReceived, repeatsCompleted),
      (frame, { name }) => this.#links.receive(frame, this.#ports.named(name)),
    );
    router.on(isSent, (frame, { name }) => {
      const sender = port(name);
      if (sender) this.#links.sent(frame, sender);
    });
  }

  /** Opens every port, or none. The caller can subscribe before the first frame is read. */
  static open(options: StationOptions = {}): Promise<Station> {
    return Station.openWith(options, {});
  }

  /** @internal The same as {@link open}, with what the layers above add. */
  static async openWith(options: StationOptions, extensions: Extensions): Promise<Station> {
    const { ports = {}, signal } = options;
    const station = new this(options, extensions);
    const plans = Object.entries(ports)
      .map(([name, port]) => planPort(name, port, station.#portKinds));
    try {
      if (extensions.links !== false) await station.#links.load();
      await station.configure({ alias: options.alias, netrom: options.netrom });
      for (const plan of plans) await station.#ports.add(plan, signal);
      for (const port of station.#ports.ports.values()) await station.#network?.addPort(port);
    } catch (error) {
      await station.close().catch(() => {});
      throw error;
    }
    for (const port of station.#ports.ports.values()) station.#start(port);
    return station;
  }

  /** The open ports, by name. */
  get ports(): ReadonlyMap<string, Port> {
    return this.#ports.ports;
  }

  /** A second name for the station's own address. */
  get alias(): Address | undefined {
    return this.#admission.alias;
  }

  /** The station's part in a NET/ROM network, once it has had a port with a `quality`. */
  get netrom(): NetRom | undefined {
    return this.#network?.service;
  }

  /** The links that are up. */
  get connections(): Connection[] {
    return [...this.#links.connections, ...this.#engineLinks.connections];
  }

  /** The apps, in the order in which they were added. */
  get apps(): RunningApp[] {
    return this.#apps.apps;
  }

  /** Replaces the alias, the NET/ROM settings, or both. `undefined` brings a default back. */
  async configure(changes: Pick<StationOptions, "alias" | "netrom">): Promise<void> {
    const { alias, netrom } = changes;
    const applyNetRom = this.#network?.prepare(netrom);
    if (this.#closed) throw new AxError("the station is closed");
    if ("alias" in changes) {
      this.#admission.setAlias(alias === undefined ? undefined : Address.parse(alias));
    }
    if ("netrom" in changes) await applyNetRom?.();
  }

  /** Opens one more port. Apps and listeners that name no ports answer on it too. */
  addPort(name: string, options: PortOptions, { signal }: WaitOptions = {}): Promise<Port> {
    return this.#changes.run(async () => {
      if (this.#closed) throw new AxError("the station is closed");
      const port = await this.#ports.add(planPort(name, options, this.#portKinds), signal);
      await this.#network?.addPort(port).catch(async (error) => {
        await this.#remove(port).catch(() => {});
        throw error;
      });
      this.#start(port);
      return port;
    });
  }

  /** Disconnects the port's links, within a bounded time, and closes it. */
  removePort(name: string): Promise<void> {
    return this.#changes.run(() => this.#remove(this.#ports.named(name)));
  }

  /**
   * Until the result is disposed of, ports that are added can send but are not read. Their first
   * frames wait in the device or file while services and apps subscribe.
   *
   * @internal
   */
  holdReception(): Disposable {
    const held: StationPort[] = this.#heldPorts = [];
    return {
      [Symbol.dispose]: (): void => {
        this.#heldPorts = undefined;
        for (const port of held) port.attachment.start();
      },
    };
  }

  /** Sends a UI frame, and resolves when the interface has taken it. */
  async sendUI(
    dest: AddressLike,
    info: string | Uint8Array,
    options: SendUIOptions = {},
  ): Promise<void> {
    const { via, pid } = options;
    const { port, local } = this.#route(options);
    await port.send(createFrame({ src: local, dest, via, pid, info }));
  }

  /**
   * Calls a station, and throws a `ConnectionError` if the call is refused or gets no answer. With
   * no port, path or PID, a known NET/ROM node is called across the network.
   */
  async connect(dest: AddressLike, options: ConnectOptions = {}): Promise<Connection> {
    const direct = options.port ?? options.pid ?? parsePath(options.via ?? [])[0];
    if (direct === undefined && this.netrom?.node(dest)) return this.netrom.connect(dest, options);
    const { port, route } = this.#callRoute(dest, options);
    return await (port.engine ? this.#engineLinks : this.#links).connect(port, route, options);
  }

  /** Gives the packets of a protocol other than text, on all links, to `protocol`. */
  carry(pid: number, protocol: PacketProtocol): Subscription {
    return this.#links.protocols.add(pid, protocol);
  }

  /** The link to a neighbour, which is called if there is none. It takes packets at once. */
  packetLink(dest: AddressLike, options: RouteOptions = {}): PacketLink {
    const { port, route } = this.#callRoute(dest, options);
    if (port.excludes(route.remote)) throw new UsageError(`${port.label} excludes ${route.remote}`);
    if (!port.engine) return this.#links.packetLink(port, route);
    throw new UsageError(`${port.label} carries only text, because it has links=engine`);
  }

  /** Answers calls to an address, and runs `handler` for each. Closing it ends no links. */
  listen(handler: CallHandler, { call, ...options }: ListenOptions = {}): Subscription {
    for (const name of options.ports ?? []) this.#ports.named(name);
    return this.#admission.listen(this.#own(call), { ...options, handler }, this.#ports.ports);
  }

  /**
   * Starts an app, and answers calls to it. Without an SSID it gets the station's own address, or
   * else the next SSID that is free, port by port.
   *
   * ```ts
   * import { Station } from "@ax25/ax";
   *
   * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
   * station.addApp((caller) => caller.writeLine(`Hello ${caller.remote}`), { ssid: 5 });
   * ```
   */
  addApp<Settings>(app: App<Settings>, options: AppOptions<NoInfer<Settings>> = {}): RunningApp {
    if (this.#closed) throw new AxError("the station is closed");
    const { name = nameOf(app), ports, accept, settings = {} as Settings } = options;
    for (const port of ports ?? []) this.#ports.named(port);
    const wanted = wantedAddresses(this.#own(undefined), options);
    const log = (message: string): void =>
      this.#report({ type: "notice", message: `${name}: ${printable(`${message}`)}`, app: name });
    return this.#apps.add(
      { name, wanted, ports, accept, ...publicNames(name, options) },
      [...this.ports.keys()],
      () => startApp(app, { station: this, name, settings, log }),
    );
  }

  /**
   * Disconnects every link, closes the ports and stops the apps. It throws if sent frames may not
   * have left.
   */
  close(): Promise<void> {
    return this.#closed ??= this.#changes.run(async () => {
      await this.#network?.close();
      const closing = [...this.#ports.ports.values()].map((port) => this.#remove(port));
      await Promise.allSettled(closing);
      await this.#apps.close();
      await Promise.all(closing);
    });
  }

  /** The same as {@link close}. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #own(call: AddressLike | undefined): Address {
    if (!this.call) throw new UsageError("the station has no callsign, so it may not send");
    return Address.parse(call ?? this.call);
  }

  #route(options: RouteOptions): { port: StationPort; local: Address } {
    const own = this.#own(options.call);
    const port = this.#ports.outgoing(options.port);
    return { port, local: options.call === undefined && port.call || own };
  }

  #callRoute(dest: AddressLike, options: ConnectOptions): { port: StationPort; route: Route } {
    const [remote, via] = [Address.parse(dest), parsePath(options.via ?? [])];
    const { port, local } = this.#route(options);
    port.checkMayCall(options.by ?? "app");
    if (local.equals(remote)) throw new UsageError(`${local} cannot call itself; use another SSID`);
    if (via.some((hop) => hop.repeated)) throw new UsageError("the path of a call takes no stars");
    return { port, route: { local, remote, via } };
  }

  #start(port: StationPort): void {
    this.#apps.portAdded(port.name);
    this.#engineLinks.openPort(port);
    if (this.#heldPorts) this.#heldPorts.push(port);
    else port.attachment.start();
  }

  async #remove(port: StationPort): Promise<void> {
    port.closing = true;
    // A failure to start NET/ROM was reported when the port was added.
    await this.#network?.removePort(port).catch(() => {});
    await (port.engine ? this.#engineLinks : this.#links).closePort(port);
    this.#apps.portRemoved(port.name);
    await this.#ports.remove(port);
  }
}

import type { Connection } from "../../ax25/connection/connection.ts";
import { Address, type AddressLike } from "../../ax25/frame/address.ts";
import { Alarm } from "../../base/alarm.ts";
import { AxError, UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { parseInteger, validate } from "../../base/schema.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { NetRom, NetRomCircuit, NetRomCircuitOptions } from "../../protocols/netrom/api.ts";
import { type Destination, tripTimeOf } from "../../protocols/netrom/destination.ts";
import type { NetRomRouter } from "../../protocols/netrom/router.ts";
import {
  neighbourSchema,
  type NetRomNeighbourOptions,
  type NetRomRouteOptions,
  type NetRomSettings,
  routeSchema,
  withAddressStrings,
} from "../../protocols/netrom/settings.ts";
import type { RoutingTable } from "../../protocols/netrom/table.ts";
import type {
  NetRomNeighbour,
  NetRomNode,
  NetRomRoute,
  NetRomStats,
} from "../../protocols/netrom/views.ts";
import { lineReporter } from "../../station/events.ts";
import type { StationPort } from "../../station/station_port.ts";
import type { CircuitDriver } from "./circuit_driver.ts";
import { type NetRomHost, nodeAlias } from "./listeners.ts";
import { addRoute, applyConfiguredLocks, lockNeighbour } from "./locks.ts";
import { Network } from "./network.ts";
import { TableStore } from "./store.ts";

/** Changes from broadcasts are written in batches, to spare flash memory. */
const SAVE_DELAY_MS = 60_000;

/** The implementation of `station.netrom`. */
export class Service implements NetRom {
  readonly #host: NetRomHost;
  readonly #store: TableStore | undefined;
  readonly #network: Network;
  readonly #table: RoutingTable;
  readonly #saving: Alarm;
  readonly #warned = new WeakSet<StationPort>();
  #closed = false;

  constructor(host: NetRomHost, settings: NetRomSettings) {
    const { clock, data } = host.station;
    this.#host = host;
    this.#store = data === undefined
      ? undefined
      : new TableStore(data, host.call, lineReporter(host.report));
    this.#saving = new Alarm(clock, () => this.#save());
    this.#network = new Network(
      host,
      settings,
      () => this.#saving.set(clock.now() + SAVE_DELAY_MS),
    );
    this.#table = this.#network.router.table;
  }

  get alias(): string {
    return nodeAlias(this.#host, this.#network.settings);
  }

  get nodes(): NetRomNode[] {
    return nodeViews(this.#network.router);
  }

  get neighbours(): NetRomNeighbour[] {
    return neighbourViews(this.#network.router);
  }

  get circuits(): NetRomCircuit[] {
    const { circuits, router } = this.#network;
    return circuits.drivers.filter(({ isUp }) => isUp).map((each) => circuitView(each, router));
  }

  get stats(): NetRomStats {
    return { ...this.#network.router.stats };
  }

  node(name: AddressLike): NetRomNode | undefined {
    const found = this.#table.find(`${name}`);
    return found && nodeView(found, this.#network.router);
  }

  async waitFor(name: AddressLike, { signal }: WaitOptions = {}): Promise<NetRomNode> {
    await this.#network.changes.until(() => this.#closed || !!this.node(name), signal);
    return this.#known(name);
  }

  async connect(name: AddressLike, options: NetRomCircuitOptions = {}): Promise<Connection> {
    const { call = this.#host.call, service, signal } = options;
    if (service !== undefined) parseInteger(`${service}`, 0, 65_535);
    const request = { user: Address.parse(call), service };
    return await this.#network.circuits.connect(this.#known(name).call, request, signal);
  }

  addRoute({ locked, ...written }: NetRomRouteOptions & { readonly locked?: boolean }): void {
    const route = validate(routeSchema, withAddressStrings(written));
    const port = this.#port(route.port, route.call, route.neighbour);
    this.#edit(() => addRoute(this.#table, port, route, locked ? "sysop" : undefined));
  }

  dropRoute(name: AddressLike, through?: { port: string; neighbour: AddressLike }): boolean {
    const destination = this.#table.find(`${name}`);
    const only = through && this.#table.neighbour(through.port, Address.parse(through.neighbour));
    return destination !== undefined &&
      this.#edit(() =>
        this.#table.drop(destination, (each) => !through || each.neighbour === only)
      );
  }

  lockNeighbour(written: NetRomNeighbourOptions): void {
    const neighbour = validate(neighbourSchema, withAddressStrings(written));
    const port = this.#port(neighbour.port, neighbour.call);
    this.#edit(() => lockNeighbour(this.#table, port, neighbour, "sysop"));
  }

  dropNeighbour(port: string, call: AddressLike): boolean {
    const neighbour = this.#table.neighbour(port, Address.parse(call));
    if (neighbour) this.#edit(() => this.#network.router.forget(neighbour));
    return neighbour !== undefined;
  }

  broadcast(port?: string): void {
    const { router, ports } = this.#network;
    const names = port === undefined ? [...ports.keys()] : [this.#port(port).name];
    this.#network.drive((now) =>
      names.forEach((name) => router.broadcasters.get(name)?.request(now))
    );
  }

  /** Runs on these ports and no others. */
  configure(settings: NetRomSettings, wanted: readonly StationPort[]): void {
    const network = this.#network;
    const { router, ports } = network;
    const usable = wanted.filter((port) => this.#canRunOn(port));
    const leaving = [...ports.values()].filter((port) => !usable.includes(port));
    if (leaving.length > 0) this.#save();
    network.drive((now) => {
      router.configure(network.settings = settings);
      for (const port of leaving) {
        router.removePort(port);
        ports.delete(port.name);
      }
      for (const port of usable.filter(({ name }) => !ports.has(name))) {
        this.#store?.restore(this.#table, port, this.#host.station.clock.wallTime());
        ports.set(port.name, port);
        router.addPort(port, now);
      }
      applyConfiguredLocks(this.#table, ports, settings);
      this.#keepLinksUp(now);
    });
  }

  /** Disconnects the circuits, within a bounded time, and saves the table. */
  async close(): Promise<void> {
    await this.#network.circuits.close();
    this.#closed = true;
    this.configure(this.#network.settings, []);
    this.#network.close();
    this.#saving.set(Infinity);
    this.#store?.close();
  }

  /** NET/ROM needs a port that can transmit packets. */
  #canRunOn(port: StationPort): boolean {
    const { name, engine, settings, attachment } = port;
    if (engine && !this.#warned.has(port)) {
      this.#warned.add(port);
      const message = `${name}: no NET/ROM here, because links=engine carries only text`;
      this.#host.report({ type: "notice", message, port: name });
    }
    const sends = attachment.iface.send !== undefined && settings.channel !== "all";
    return !engine && settings.transmit && (sends || settings.txport !== undefined);
  }

  #known(name: AddressLike): NetRomNode {
    const node = this.node(name);
    if (node) return node;
    throw new AxError(`no node named "${printable(`${name}`)}" is known`);
  }

  /** The port of a table entry. It throws if one of the entry's stations is this node. */
  #port(name: string, ...others: (AddressLike | undefined)[]): StationPort {
    const { call } = this.#host;
    if (others.includes(`${call}`)) throw new UsageError(`${call} is this node; name another`);
    const port = this.#network.ports.get(name);
    if (port) return port;
    throw new UsageError(`no port named "${printable(name)}" has NET/ROM; give it a quality`);
  }

  /** Applies a change by the sysop, and saves it at once. */
  #edit<T>(change: () => T): T {
    return this.#network.drive((now) => {
      const result = change();
      this.#keepLinksUp(now);
      this.#save();
      return result;
    });
  }

  #keepLinksUp(now: number): void {
    for (const each of this.#table.neighbours) this.#network.router.links.keepUp(each, now);
  }

  #save(): void {
    const { clock } = this.#host.station;
    const ports = [...this.#network.ports.values()];
    if (ports.length === 0 || this.#store?.save(this.#table, ports, clock.wallTime()) !== false) {
      return;
    }
    this.#saving.set(clock.now() + SAVE_DELAY_MS);
  }
}

function nodeView(destination: Destination, { table }: NetRomRouter): NetRomNode {
  const routes = destination.ranked(table.settings.obsmin).map((route): NetRomRoute => ({
    port: route.neighbour.port.name,
    neighbour: route.neighbour.call,
    ..."quality" in route
      ? { quality: route.quality, obsolescence: route.count, locked: route.lock !== undefined }
      : { tripTime: tripTimeOf(route), hops: route.hops, locked: false },
  }));
  return { call: destination.call, alias: destination.alias, routes };
}

function nodeViews(router: NetRomRouter): NetRomNode[] {
  const order = (a: string, b: string): number => a < b ? -1 : a > b ? 1 : 0;
  return [...router.table.destinations.values()].map((each) => nodeView(each, router))
    .sort((a, b) => order(a.alias, b.alias) || order(`${a.call}`, `${b.call}`));
}

function neighbourViews({ table, links }: NetRomRouter): NetRomNeighbour[] {
  const counts = table.countNodes();
  return table.neighbours.map((neighbour): NetRomNeighbour => {
    const { port, call, via, quality, lock, link, failed, roundTrip } = neighbour;
    return {
      port: port.name,
      call,
      via: [...via],
      quality,
      locked: lock !== undefined,
      state: link && link.state !== "closed" ? link.state : failed ? "failed" : "idle",
      nodes: counts.get(neighbour) ?? 0,
      inp3: links.sessions.get(neighbour)?.isUp ?? false,
      ...roundTrip !== undefined && { roundTrip: Math.round(roundTrip) },
    };
  });
}

function circuitView(driver: CircuitDriver, { table }: NetRomRouter): NetRomCircuit {
  const { connection, node, circuit: { sender: { window, resends } } } = driver;
  const alias = table.destinations.get(`${node}`)?.alias ?? "";
  const user = connection.incoming ? connection.remote : connection.local;
  return { connection, node, alias, user, window, resends };
}

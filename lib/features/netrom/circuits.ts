import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError } from "../../base/errors.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { serve } from "../../ax25/connection/serve.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { Circuit, type CircuitEvent } from "../../protocols/netrom/circuit.ts";
import {
  type CircuitId,
  type Connect,
  encodePacket,
  HEADER_LENGTH,
  MAX_DATA,
  type NetRomPacket,
  type NetworkHeader,
  type Transport,
} from "../../protocols/netrom/packet.ts";
import type { Neighbour, RoutingPort } from "../../protocols/netrom/neighbour.ts";
import type { NetRomSettings } from "../../protocols/netrom/settings.ts";
import { guarded } from "../../station/events.ts";
import { disconnectInTime, whenUp } from "../../station/link_ends.ts";
import type { StationPort } from "../../station/station_port.ts";
import { CircuitDriver, type CircuitDriverOptions } from "./circuit_driver.ts";
import { listenerFor, type NetRomHost } from "./listeners.ts";

/** What circuits need of the network layer. */
export interface CircuitNetwork {
  readonly settings: NetRomSettings;
  send(packet: Uint8Array): void;
  aliasOf(node: Address): string;
  nextHop(dest: Address): Neighbour | undefined;
  demoteRoute(dest: Address, heard: boolean): void;
}

/** A circuit ID is two bytes, and some peers take a zero in either for "no circuit". */
const ID_COUNT = 255 * 255;
/** IDs follow the clock, one to each such interval, so that they repeat after 108 minutes. */
const ID_INTERVAL_MS = 100;
/** How many connect requests of ended circuits are remembered. */
const MAX_ENDED = 1024;
/** Less data than this would not be worth a packet's header. */
const MIN_DATA_LENGTH = 32;

/**
 * A station's circuits: finds the one that a packet belongs to, and answers where there is none.
 */
export class Circuits {
  readonly #host: NetRomHost;
  readonly #network: CircuitNetwork;
  /** By our circuit ID, and by the far node's. */
  readonly #byLocalId = new Map<string, CircuitDriver>();
  readonly #byRemoteId = new Map<string, CircuitDriver>();
  /** The connect requests of ended circuits, and until when a copy of each may still arrive. */
  readonly #ended = new RecentMap<string, number>(MAX_ENDED);
  #serial = 0;
  #closing = false;

  constructor(host: NetRomHost, network: CircuitNetwork) {
    this.#host = host;
    this.#network = network;
  }

  get drivers(): CircuitDriver[] {
    return [...this.#byLocalId.values()];
  }

  async connect(
    node: Address,
    { user, service }: Pick<Connect, "user" | "service">,
    signal?: AbortSignal,
  ): Promise<Connection> {
    signal?.throwIfAborted();
    const [{ call }, hop] = [this.#host, this.#network.nextHop(node)];
    if (this.#closing) throw new AxError("NET/ROM is stopping");
    if (this.#isFull) throw new AxError("all NET/ROM circuits are in use; raise maxcircuits");
    if (!hop) throw new ConnectionError("no-answer", `${node}`);
    const outcome = Promise.withResolvers<void>();
    const ends = { local: user, remote: node, port: hop.port.name, incoming: false };
    const driver = this.#add(call, hop.port, { ends, node }, (event) => {
      if (event.type === "connected") outcome.resolve();
      if (event.type === "ended") outcome.reject(new ConnectionError(event.reason, `${node}`));
    });
    const request = { user, node: call, service };
    driver.drive((circuit, now) => circuit.call(request, now));
    return await whenUp(driver.connection, outcome.promise, signal);
  }

  /** Takes a packet that has arrived. */
  receive(packet: NetRomPacket, port: StationPort): void {
    if (packet.type === "extension" || packet.type === "unknown") return;
    if (packet.type === "connect") return this.#takeRequest(packet, port);
    const driver = packet.type === "reset"
      ? this.#byRemoteId.get(keyOf(packet.mine, packet.src))
      : this.#byLocalId.get(keyOf(packet.yours));
    if (driver && belongs(packet, driver)) {
      if (packet.type === "info" || packet.type === "info-ack") driver.origin ??= packet.src;
      driver.drive((circuit, now) => circuit.receive(packet, now));
    } else if (packet.type === "connect-ack") {
      if (packet.choke) return;
      // If our call was taken twice, two circuits send to one of ours, and their data would mix.
      if (driver?.node.equals(packet.src)) driver.drive((circuit) => circuit.reset("reset"));
      this.#reply(packet, { type: "disconnect", yours: packet.mine, incomplete: true });
    } else if (packet.type !== "reset" && packet.type !== "disconnect-ack") {
      this.#reply(packet, { type: "reset", mine: packet.yours });
    }
  }

  /** Ends a circuit at once if its connect or disconnect request has no route. */
  unreachable(packet: NetRomPacket): void {
    if (packet.type !== "connect" && packet.type !== "disconnect") return;
    const driver = packet.type === "connect"
      ? this.#byLocalId.get(keyOf(packet.mine))
      : this.#byRemoteId.get(keyOf(packet.yours, packet.dest));
    driver?.drive((circuit) => circuit.end("no-answer"));
  }

  /** Disconnects every circuit, within a bounded time. */
  async close(): Promise<void> {
    this.#closing = true;
    const { clock } = this.#host.station;
    await Promise.all(this.drivers.map((each) => disconnectInTime(each, { state: "up" }, clock)));
  }

  get #isFull(): boolean {
    return this.#byLocalId.size >= this.#network.settings.maxcircuits;
  }

  #takeRequest(request: NetworkHeader & Connect, port: StationPort): void {
    const key = requestKey(request);
    const driver = this.#byRemoteId.get(keyOf(request.mine, request.src));
    if (driver?.request && requestKey(driver.request) === key) {
      driver.drive((circuit, now) => circuit.receive(request, now));
      if (driver.circuit.state !== "closed") return;
    } else if (this.#host.station.clock.now() < (this.#ended.get(key) ?? -Infinity)) {
      // A delayed duplicate must not start the app again. A real retry comes after the timeout.
      return;
    }
    driver?.drive(supersede);
    this.#answer(request, port);
  }

  #answer(request: NetworkHeader & Connect, port: StationPort): void {
    const { src: node, dest: local, user: remote, mine, service } = request;
    const { admission, report, station } = this.#host;
    const listener = listenerFor(this.#host, port, local, service);
    if (listener && this.#isFull) {
      admission.logRefusal(port, remote, `maxcircuits: ${this.#network.settings.maxcircuits}`);
    }
    const takes = listener && remote.legal && !this.#closing && !this.#isFull &&
      admission.admits({ local, remote, via: [], port, node }, listener);
    if (!takes) {
      const none = { index: 0, id: 0 };
      return this.#reply(request, { type: "connect-ack", yours: mine, mine: none, choke: true });
    }
    const uncount = admission.count(port, remote);
    const ends = { local, remote, port: port.name, incoming: true };
    const driver = this.#add(local, port, { ends, node }, ({ type }) => {
      if (type !== "ended") return;
      uncount();
      this.#ended.set(requestKey(request), station.clock.now() + driver.circuit.timeout);
    });
    driver.request = request;
    driver.origin = request.node;
    driver.drive((circuit, now) => circuit.accept(request, now));
    guarded(
      report,
      `serving ${remote}`,
      port.name,
      () => serve(driver.connection, listener.handler),
    );
  }

  #add(
    src: Address,
    port: RoutingPort,
    { ends, node }: Pick<CircuitDriverOptions, "ends" | "node">,
    watch: (event: CircuitEvent) => void,
  ): CircuitDriver {
    const { station: { clock }, report } = this.#host;
    const room = (port.settings.paclen ?? Infinity) - HEADER_LENGTH;
    const pieceLength = Math.max(MIN_DATA_LENGTH, Math.min(MAX_DATA, room));
    const circuit = new Circuit(this.#nextId(), this.#network.settings, pieceLength);
    const send = (packet: Transport): void => this.#reply({ src: node, dest: src }, packet);
    const onEvent = (event: CircuitEvent): void => {
      const yours = keyOf(circuit.yours, node);
      if (event.type === "stalled") this.#network.demoteRoute(node, event.heard);
      if (event.type === "connected") {
        this.#byRemoteId.get(yours)?.drive(supersede);
        this.#byRemoteId.set(yours, driver);
        const alias = this.#network.aliasOf(node);
        this.#host.admission.sessions.open(driver.connection, { type: "circuit", node, alias });
      }
      if (event.type === "ended") {
        this.#byLocalId.delete(keyOf(circuit.mine));
        if (this.#byRemoteId.get(yours) === driver) this.#byRemoteId.delete(yours);
      }
      watch(event);
    };
    const driver = new CircuitDriver({ circuit, ends, node, clock, report, send, onEvent });
    this.#byLocalId.set(keyOf(circuit.mine), driver);
    return driver;
  }

  #nextId(): CircuitId {
    // After a restart, packets of old circuits should not find new ones with the same ID.
    const byClock = Math.floor(this.#host.station.clock.wallTime() / ID_INTERVAL_MS);
    this.#serial = Math.max(this.#serial, byClock);
    for (;;) {
      const serial = ++this.#serial % ID_COUNT;
      const id = { index: 1 + serial % 255, id: 1 + Math.floor(serial / 255) };
      if (!this.#byLocalId.has(keyOf(id))) return id;
    }
  }

  #reply({ src, dest }: Pick<NetworkHeader, "src" | "dest">, packet: Transport): void {
    const { ttl } = this.#network.settings;
    this.#network.send(encodePacket({ src: dest, dest: src, ttl, ...packet }));
  }
}

function keyOf({ index, id }: CircuitId, node?: Address): string {
  return `${index} ${id} ${node ?? ""}`;
}

function requestKey({ src, dest, mine, user, service }: NetworkHeader & Connect): string {
  return `${keyOf(mine, src)} ${dest} ${user} ${service}`;
}

/** Ends a circuit whose far node has reused its ID, and so has forgotten it. */
function supersede(circuit: Circuit): void {
  circuit.end("reset");
}

/** A third node may still have a circuit to this ID from before we restarted. */
function belongs(packet: NetRomPacket, { circuit, node, origin }: CircuitDriver): boolean {
  if (origin && !origin.equals(packet.src) && !node.equals(packet.src)) return false;
  if (packet.type !== "connect-ack" || circuit.state === "calling") return true;
  return keyOf(packet.mine) === keyOf(circuit.yours);
}

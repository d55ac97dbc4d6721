import type { Address } from "../../ax25/frame/address.ts";
import { type Ip, isHost, type Prefix } from "./address.ts";
import { ArpResolver, decodeArp, encodeArp, QST } from "./arp.ts";
import {
  damageOf,
  type Datagram,
  decodeDatagram,
  fragments,
  MIN_MTU,
  withLowerTtl,
} from "./datagram.ts";
import { encodeIcmpError, type IcmpError, maySendError } from "./icmp.ts";
import {
  type IpMode,
  type IpRoute,
  type Neighbour,
  type RadioRoute,
  routeTo,
  type Wire,
} from "./routes.ts";

/** What a router knows from the start. */
export interface RouterSettings {
  /** The station's address, and the network that it is on. */
  readonly address: Prefix;
  /** The addresses that ARP answers for. */
  readonly own: readonly Ip[];
  readonly routes: readonly IpRoute[];
  /** Whether what is heard may go on to other stations, and to the host's other networks. */
  readonly forward: boolean;
}

/** What a router knows of a port at one moment. */
export interface PortFacts {
  readonly call: Address;
  readonly paclen: number | undefined;
  /** How long a short frame and its answer may take on each leg of a path. */
  readonly roundTrip: number;
}

/** Where a router sends its output. Each method drops what it has no room for. */
interface RouterOutput {
  /** Nothing for a port that cannot be used now. */
  port(name: string): PortFacts | undefined;
  toWire(wire: Wire, datagram: Uint8Array): void;
  /** Takes all the fragments of a datagram, or none. False means that the station is not there. */
  toNeighbour(to: Neighbour, mode: IpMode, fragments: readonly Uint8Array[]): boolean;
  sendArp(to: Neighbour, packet: Uint8Array): void;
}

/** Where a datagram came from. The router itself makes only ICMP errors. */
type Source = Wire | Neighbour | "router";

/** The least time between two ICMP errors to the air. */
const MIN_ERROR_INTERVAL_MS = 1000;

/** Routes IPv4 between a host, a SLIP line and the stations on the air. */
export class IpRouter {
  readonly #settings: RouterSettings;
  readonly #output: RouterOutput;
  readonly #resolver = new ArpResolver((ip, route) => this.#sendRequest(ip, route));
  #nextErrorAt = -Infinity;

  constructor(settings: RouterSettings, output: RouterOutput) {
    this.#settings = settings;
    this.#output = output;
  }

  /** When {@link advance} is next due. */
  get deadline(): number {
    return this.#resolver.deadline;
  }

  advance(now: number): void {
    this.#resolver.advance(now);
  }

  receive(bytes: Uint8Array, from: Wire | Neighbour, now: number): void {
    const { address, own } = this.#settings;
    const datagram = decodeDatagram(bytes);
    if (!datagram || damageOf(datagram)) return;
    if (!isHost(datagram.src, address) || !isHost(datagram.dest, address)) return;
    // One of our own that comes back over the air has gone round a loop, or is forged.
    if (typeof from === "object" && own.includes(datagram.src)) return;
    this.#route(datagram, from, now);
  }

  receiveArp(bytes: Uint8Array, from: Neighbour, now: number): void {
    const { address, own } = this.#settings;
    const arp = decodeArp(bytes);
    const port = this.#output.port(from.port);
    if (!port || !arp?.senderCall.legal || own.includes(arp.senderIp)) return;
    const { senderCall, senderIp, targetIp } = arp;
    if (senderCall.equals(port.call)) return;
    const sender = { ...from, call: senderCall };
    const isForUs = own.includes(targetIp);
    if (isForUs && arp.type === "request") {
      const us = { senderCall: port.call, senderIp: targetIp };
      const reply = encodeArp({ type: "reply", ...us, targetCall: senderCall, targetIp: senderIp });
      this.#output.sendArp(sender, reply);
    }
    if (isHost(senderIp, address) && (isForUs || this.#resolver.knows(from.port, senderIp))) {
      this.#resolver.learn(senderIp, sender, now);
    }
  }

  /** The modes in which we would send to a station. There are none without a route to it. */
  modesOf(port: string, call: Address): IpMode[] {
    const { routes } = this.#settings;
    const ips = this.#resolver.addressesOf(port, call);
    const direct = ips.map((ip) => routeTo(routes, ip));
    return routes.flatMap((route) => {
      if ("wire" in route || route.port !== port) return [];
      const isGateway = route.gateway !== undefined && ips.includes(route.gateway);
      return route.call?.equals(call) ?? (isGateway || direct.includes(route)) ? [route.mode] : [];
    });
  }

  /** Drops a station that did not answer a call from the ARP cache. */
  forget(neighbour: Neighbour): void {
    this.#resolver.forget(neighbour);
  }

  #route(received: Datagram, from: Source, now: number): void {
    const { address, own, routes, forward } = this.#settings;
    // What no route takes is left to the host, which may have other networks.
    const listed = routeTo(routes, received.dest);
    const route = listed ?? (from === "tun" ? undefined : routeTo(routes, address.ip));
    const isOurs = own.includes(received.dest) || listed !== undefined && "wire" in listed;
    if (typeof from === "object" && !isOurs && !forward) return;
    if (!route || "wire" in route && route.wire === from) {
      return this.#report("no-route", received, now);
    }
    // The router is part of its host, so passing between the two does not lower the TTL.
    const isHop = from !== "tun" && !("wire" in route && route.wire === "tun");
    if (isHop && received.ttl <= 1) return this.#report("expired", received, now);
    const datagram = isHop ? withLowerTtl(received) : received;
    if ("wire" in route) return this.#output.toWire(route.wire, datagram.bytes);
    if (!own.includes(datagram.dest)) this.#transmit(datagram, route, from, now);
  }

  #transmit(datagram: Datagram, route: RadioRoute, from: Source, now: number): void {
    const { port, call, via, mode, gateway = datagram.dest } = route;
    const facts = this.#output.port(port);
    if (!facts) return this.#report("no-route", datagram, now);
    const paclen = mode === "datagram" && facts.paclen || Infinity;
    const mtu = Math.max(MIN_MTU, Math.min(route.mtu, paclen));
    if (datagram.dontFragment && datagram.length > mtu) {
      return this.#report("too-big", datagram, now, mtu);
    }
    const send = (to: Neighbour | undefined, now: number): void => {
      if (to && typeof from === "object" && from.port === port && from.call.equals(to.call)) {
        return this.#report("no-route", datagram, now);
      }
      if (to && this.#output.toNeighbour(to, mode, fragments(datagram, mtu))) return;
      this.#report("no-answer", datagram, now);
    };
    if (call) send({ port, call, via }, now);
    else this.#resolver.resolve(gateway, route, now, send);
  }

  #sendRequest(targetIp: Ip, { port, via }: RadioRoute): number {
    const facts = this.#output.port(port);
    if (!facts) return 0;
    const us = { senderCall: facts.call, senderIp: this.#settings.address.ip };
    this.#output.sendArp(
      { port, call: QST, via },
      encodeArp({ type: "request", ...us, targetIp }),
    );
    return facts.roundTrip * (1 + via.length);
  }

  #report(error: IcmpError, failed: Datagram, now: number, mtu?: number): void {
    const { address, routes } = this.#settings;
    if (!maySendError(failed)) return;
    const back = routeTo(routes, failed.src);
    if (back && !("wire" in back)) {
      if (now < this.#nextErrorAt) return;
      this.#nextErrorAt = now + MIN_ERROR_INTERVAL_MS;
    }
    // A host discards what comes in with its own address as the source.
    const isForHost = !back || failed.src === address.ip;
    const report = encodeIcmpError(error, failed, isForHost ? failed.dest : address.ip, mtu);
    this.#route(decodeDatagram(report)!, "router", now);
  }
}

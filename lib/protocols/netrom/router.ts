import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { type Broadcast, decodeBroadcast } from "./broadcast.ts";
import { Broadcaster } from "./broadcaster.ts";
import {
  decodeHeader,
  decodePacket,
  HEADER_LENGTH,
  type NetRomPacket,
  type NetworkHeader,
  TTL_AT,
} from "./packet.ts";
import { readCall, SIGNATURE, writeCall } from "./fields.ts";
import type { Inp3Session } from "./inp3.ts";
import type { Neighbour, NeighbourLink, OwnName, RoutingPort } from "./neighbour.ts";
import { type LinkHost, NeighbourLinks, type QueuedPacket } from "./neighbour_links.ts";
import { decodeProbe, KEEP_ALIVE, L3RTT } from "./l3rtt.ts";
import { recordsRoute, withRecord } from "./record_route.ts";
import { decodeRif } from "./rif.ts";
import type { NetRomSettings } from "./settings.ts";
import { RoutingTable } from "./table.ts";
import type { NetRomStats } from "./views.ts";

/** For how many source nodes the last hop is remembered, to answer those not in the table. */
const MAX_RETURN_HOPS = 1024;

interface RouterHost extends LinkHost {
  /** Sends the info field of a UI frame to NODES. */
  broadcast(port: RoutingPort, info: Uint8Array): void;
  /** Whether something here takes packets for an address that is not advertised. */
  answers(address: Address, port: RoutingPort): boolean;
  /** Takes a packet that has arrived. */
  deliver(packet: NetRomPacket, from: Neighbour): void;
  /** Reports a packet of our own for which no neighbour could be reached. */
  unreachable(packet: NetRomPacket): void;
}

/**
 * The network layer, with no I/O and no clock. After any call, and when its `deadline` comes, the
 * owner calls `transmit`.
 */
export class NetRomRouter {
  readonly table: RoutingTable;
  readonly links: NeighbourLinks;
  readonly stats: NetRomStats = { sent: 0, received: 0, forwarded: 0, dropped: 0 };
  /** By the name of the port. */
  readonly broadcasters: Map<string, Broadcaster> = new Map();

  readonly #host: RouterHost;
  readonly #ports = new Set<RoutingPort>();
  readonly #returnHops = new RecentMap<string, Neighbour>(MAX_RETURN_HOPS);
  #settings: NetRomSettings;

  constructor(settings: NetRomSettings, host: RouterHost) {
    this.#settings = settings;
    this.#host = host;
    this.table = new RoutingTable(settings);
    this.links = new NeighbourLinks(this.table, host);
  }

  get deadline(): number {
    let { deadline } = this.links;
    for (const each of this.broadcasters.values()) deadline = Math.min(deadline, each.deadline);
    return deadline;
  }

  configure(settings: NetRomSettings): void {
    this.#settings = this.table.settings = settings;
  }

  addPort(port: RoutingPort, now: number): void {
    const names = (): readonly OwnName[] => this.#host.names(port);
    this.#ports.add(port);
    this.broadcasters.set(port.name, new Broadcaster(port, this.table, names, now));
  }

  removePort(port: RoutingPort): void {
    this.#ports.delete(port);
    this.broadcasters.delete(port.name);
    for (const each of this.table.neighbours) if (each.port === port) this.forget(each);
  }

  forget(neighbour: Neighbour): void {
    this.links.forget(neighbour);
    this.table.forget(neighbour);
    for (const [key, each] of this.#returnHops) {
      if (each === neighbour) this.#returnHops.delete(key);
    }
  }

  /** Takes the info field of a UI frame to NODES. */
  hear(port: RoutingPort, sender: Address, info: Uint8Array, now: number): void {
    const broadcast = decodeBroadcast(info);
    if (!broadcast || port.settings.nodesinterval === 0) return;
    const known = this.table.neighbour(port.name, sender);
    const own = this.#ownCalls();
    if (known?.quality === 0 || !sender.legal || own.has(`${sender}`)) return;
    if (!known || broadcast.type === "poll") this.broadcasters.get(port.name)?.answer(now);
    if (broadcast.type === "poll") return;
    const from = this.table.addNeighbour(port, sender);
    if (!from) return;
    from.failed = false;
    this.#learn(from, broadcast, own);
    this.links.keepUp(from, now);
  }

  /** Takes a packet from a link. */
  receive(from: Neighbour, link: NeighbourLink, bytes: Uint8Array, now: number): void {
    if (from.quality === 0) return void this.stats.dropped++;
    const session = this.links.up(from, link);
    if (bytes[0] === SIGNATURE) {
      const own = this.#ownCalls();
      const records = decodeRif(bytes).filter(({ call }) => call.legal && !own.has(`${call}`));
      return records.forEach((record) => session.learn(record));
    }
    const header = decodeHeader(bytes);
    if (!header?.src.legal || !header.dest.legal) this.stats.dropped++;
    else if (header.dest.equals(L3RTT)) this.#receiveProbe(from, session, header, bytes, now);
    else if (!header.dest.equals(KEEP_ALIVE)) this.#deliverOrForward(from, header, bytes);
  }

  /** Sends a packet of the station's own. */
  send(bytes: Uint8Array): void {
    this.stats.sent++;
    this.#route({ bytes });
  }

  /** Takes the end of a neighbour's link. What waited for it tries the next route. */
  linkEnded(neighbour: Neighbour, failed: boolean, now: number): void {
    for (const { tried = [], ...queued } of this.links.down(neighbour, failed, now)) {
      this.#route({ ...queued, tried: failed ? [...tried, neighbour] : tried });
    }
  }

  /**
   * Tries another route to a node that our packets do not reach, as when a distant link is down.
   * If the node is still `heard`, the route through which its packets arrive is not demoted.
   */
  demoteRoute(dest: Address, heard: boolean): void {
    const working = heard ? this.#returnHops.get(`${dest}`) : undefined;
    this.table.destinations.get(`${dest}`)?.demoteRoute(this.#settings.obsmin, working);
  }

  /** The neighbours that lead to a node, in the order in which they are tried. */
  nextHops(dest: Address): Neighbour[] {
    const routes = this.table.destinations.get(`${dest}`)?.ranked(this.#settings.obsmin);
    const back = this.#returnHops.get(`${dest}`);
    const hops = routes?.map(({ neighbour }) => neighbour) ?? [];
    if (back) hops.splice(hops[0]?.failed ? 0 : hops.length, 0, back);
    return hops.filter(({ quality }) => quality > 0);
  }

  transmit(now: number): void {
    for (const port of this.#ports) {
      const broadcaster = this.broadcasters.get(port.name);
      if (broadcaster?.endsInterval(now)) this.#age(port);
      const info = broadcaster?.transmit(now);
      if (info) this.#host.broadcast(port, info);
    }
    this.links.transmit(now);
  }

  #learn(from: Neighbour, { alias, nodes }: Broadcast & { type: "nodes" }, own: Set<string>): void {
    this.table.learn(from, { call: from.call, alias }, from.quality);
    for (const entry of nodes) {
      const { call, neighbour, quality } = entry;
      if (!call.legal || call.equals(from.call) || own.has(`${call}`)) continue;
      // Rounding can leave a quality as it was, and a loop would then keep its route for ever.
      const derated = Math.min(quality * from.quality + 128 >> 8, quality - 1);
      this.table.learn(from, entry, own.has(`${neighbour}`) ? 0 : derated);
    }
  }

  #age(port: RoutingPort): void {
    this.table.age(({ neighbour }) => neighbour.port === port, 1);
    const used = this.table.countNodes();
    for (const each of this.table.neighbours.filter((each) => each.port === port)) {
      // A locked route, which no broadcast may ever revive, gets another try.
      each.failed = false;
      if (!each.lock && !each.link && !used.has(each)) this.forget(each);
    }
  }

  /** Every probe is sent back, since a neighbour that hears nothing may drop the link. */
  #receiveProbe(
    from: Neighbour,
    session: Inp3Session,
    { src, ttl }: NetworkHeader,
    bytes: Uint8Array,
    now: number,
  ): void {
    const probe = decodeProbe(bytes.subarray(HEADER_LENGTH));
    if (src.equals(this.#host.names(from.port)[0].call)) {
      if (probe) session.answered(probe, now);
    } else if (ttl > 1) {
      this.links.send(from, { bytes: bytes.with(TTL_AT, 1) });
      if (probe) session.probed(probe);
    }
  }

  #deliverOrForward(from: Neighbour, { src, dest, ttl }: NetworkHeader, bytes: Uint8Array): void {
    const names = this.#host.names(from.port);
    const isOwn = (address: Address): boolean => names.some(({ call }) => call.equals(address));
    // A packet of ours that comes back has met a loop.
    if (isOwn(src)) return void this.stats.dropped++;
    this.#returnHops.set(`${src}`, from);
    const isKnown = this.table.destinations.has(`${dest}`);
    if (isOwn(dest) || !isKnown && this.#host.answers(dest, from.port)) {
      this.#deliver(from, bytes);
    } else if (ttl > 1) {
      const onward = recordsRoute(bytes) ? withRecord(bytes, names[0].call, false) : bytes.slice();
      onward[TTL_AT] = ttl - 1;
      if (this.#route({ bytes: onward, from })) this.stats.forwarded++;
    } else {
      this.stats.dropped++;
    }
  }

  #deliver(from: Neighbour, bytes: Uint8Array): void {
    const packet = decodePacket(bytes);
    if (!packet) return void this.stats.dropped++;
    this.stats.received++;
    if (!recordsRoute(bytes)) return this.#host.deliver(packet, from);
    // A record-route packet that we sent has come back, and must not be answered.
    if (readCall(bytes, HEADER_LENGTH).equals(packet.dest)) return;
    const answer = withRecord(bytes, packet.dest, true);
    writeCall(answer, 0, packet.dest);
    writeCall(answer, 7, packet.src);
    answer[TTL_AT] = this.#settings.ttl;
    this.send(answer);
  }

  /** A packet never goes back to the node that it came from, which would only send it again. */
  #route(queued: QueuedPacket): boolean {
    const { bytes, from, tried } = queued;
    let isFull = false;
    for (const hop of this.nextHops(readCall(bytes, 7))) {
      if (from?.call.equals(hop.call) || tried?.includes(hop)) continue;
      if (this.links.send(hop, queued)) return true;
      // A full queue is no reason to try a worse route.
      isFull = hop.link !== undefined;
      if (isFull) break;
    }
    this.stats.dropped++;
    const own = !from && !isFull && decodePacket(bytes);
    if (own) this.#host.unreachable(own);
    return false;
  }

  #ownCalls(): Set<string> {
    const names = [...this.#ports].flatMap((port) => this.#host.names(port));
    return new Set(names.map(({ call }) => `${call}`));
  }
}

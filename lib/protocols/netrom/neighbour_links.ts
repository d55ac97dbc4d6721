import { PID_NETROM } from "./fields.ts";
import { Inp3Session } from "./inp3.ts";
import type { Neighbour, NeighbourLink, OwnName, RoutingPort } from "./neighbour.ts";
import type { RoutingTable } from "./table.ts";

/** How many packets may wait for a link to come up. */
const MAX_WAITING = 128;
/** What a failure of its link takes from each route through a neighbour, in intervals. */
const FAILURE_COST = 2;
/** INP3 keeps links up. The wait before it calls again doubles from the first to the second. */
const [FIRST_RECALL, LAST_RECALL] = [30_000, 1_800_000];

export interface LinkHost {
  /** The station's names on a port, its own first. */
  names(port: RoutingPort): readonly OwnName[];
  /** Starts a link, unless that is not allowed. What comes of it is reported later. */
  call(neighbour: Neighbour): NeighbourLink | undefined;
}

/** A packet on its way, and the neighbour that it came from if it is in transit. */
export interface Parcel {
  readonly bytes: Uint8Array;
  readonly from?: Neighbour;
  /** The neighbours that it has waited for in vain. */
  readonly tried?: readonly Neighbour[];
}

/** The links to the neighbours: calls for them, holds packets meanwhile, and runs INP3 on them. */
export class NeighbourLinks {
  readonly sessions: Map<Neighbour, Inp3Session> = new Map();

  readonly #table: RoutingTable;
  readonly #host: LinkHost;
  readonly #waiting = new Map<Neighbour, Parcel[]>();
  readonly #recalls = new Map<Neighbour, { at: number; readonly wait: number }>();

  constructor(table: RoutingTable, host: LinkHost) {
    this.#table = table;
    this.#host = host;
  }

  get deadline(): number {
    let deadline = this.#table.retimed.size > 0 ? -Infinity : Infinity;
    for (const session of this.sessions.values()) deadline = Math.min(deadline, session.deadline);
    for (const { at } of this.#recalls.values()) deadline = Math.min(deadline, at);
    return deadline;
  }

  /** False means that the packet was not taken. */
  send(neighbour: Neighbour, parcel: Parcel): boolean {
    const link = this.#linkTo(neighbour);
    if (!link) return false;
    if (link.state === "connected") return link.sendPacket(PID_NETROM, parcel.bytes);
    const waiting = this.#waiting.get(neighbour) ?? [];
    this.#waiting.set(neighbour, waiting);
    return waiting.length < MAX_WAITING && waiting.push(parcel) > 0;
  }

  /** Has a link called for, if the port offers INP3 and none is up or planned. */
  keepUp(neighbour: Neighbour, now: number): void {
    if (!neighbour.port.settings.inp3 || neighbour.link || this.#recalls.has(neighbour)) return;
    this.#recalls.set(neighbour, { at: now, wait: FIRST_RECALL });
  }

  /** Takes a link that is up. It may be told of the same one again. */
  up(neighbour: Neighbour, link: NeighbourLink): Inp3Session {
    const standing = this.sessions.get(neighbour);
    if (standing && neighbour.link === link) return standing;
    this.#endSession(neighbour);
    [neighbour.link, neighbour.failed] = [link, false];
    this.#recalls.delete(neighbour);
    const session = new Inp3Session(neighbour, this.#table, () => this.#host.names(neighbour.port));
    this.sessions.set(neighbour, session);
    for (const { bytes } of this.#takeWaiting(neighbour)) link.sendPacket(PID_NETROM, bytes);
    return session;
  }

  /** Takes the end of a neighbour's link, and gives the packets that waited for it. */
  down(neighbour: Neighbour, failed: boolean, now: number): Parcel[] {
    neighbour.link = undefined;
    this.#endSession(neighbour);
    // A second failure is no news, and calls that INP3 makes must not wear the routes out.
    if (failed && !neighbour.failed) {
      neighbour.failed = true;
      this.#table.age((route) => route.neighbour === neighbour, FAILURE_COST);
    }
    if (neighbour.port.settings.inp3) {
      const wait = this.#recalls.get(neighbour)?.wait ?? FIRST_RECALL;
      this.#recalls.set(neighbour, { at: now + wait, wait: Math.min(2 * wait, LAST_RECALL) });
    }
    return this.#takeWaiting(neighbour);
  }

  /** The link may carry other things, so it is ended only where that withdraws INP3 routes. */
  forget(neighbour: Neighbour): void {
    if (this.sessions.get(neighbour)?.isUp) neighbour.link?.hangUp();
    neighbour.link = undefined;
    for (const each of [this.sessions, this.#waiting, this.#recalls]) each.delete(neighbour);
  }

  transmit(now: number): void {
    for (const [neighbour, session] of this.sessions) {
      session.transmit(now);
      if (!session.hasFallenSilent) continue;
      const { link } = neighbour;
      this.down(neighbour, true, now);
      link?.hangUp();
    }
    for (const [neighbour, recall] of this.#recalls) {
      if (now < recall.at) continue;
      recall.at = Infinity;
      const wanted = neighbour.port.settings.inp3 && neighbour.quality > 0;
      if (!wanted || !this.#linkTo(neighbour)) this.#recalls.delete(neighbour);
    }
    for (const { call } of this.#table.retimed) {
      for (const session of this.sessions.values()) session.doubt(call, now);
    }
    this.#table.retimed.clear();
  }

  #linkTo(neighbour: Neighbour): NeighbourLink | undefined {
    const link = neighbour.link ??= this.#host.call(neighbour);
    if (link?.state === "connected") this.up(neighbour, link);
    return link;
  }

  #endSession(neighbour: Neighbour): void {
    neighbour.roundTrip = undefined;
    if (!this.sessions.delete(neighbour)) return;
    this.#table.dropWhere((route) => route.neighbour === neighbour && "hops" in route);
  }

  #takeWaiting(neighbour: Neighbour): Parcel[] {
    const waiting = this.#waiting.get(neighbour) ?? [];
    this.#waiting.delete(neighbour);
    return waiting;
  }
}

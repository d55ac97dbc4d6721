import { PID_NETROM } from "./fields.ts";
import { Inp3Session } from "./inp3.ts";
import type { Neighbour, NeighbourLink, OwnName, RoutingPort } from "./neighbour.ts";
import type { RoutingTable } from "./table.ts";

/** How many packets may wait for a link to come up. */
const MAX_WAITING = 128;
/** A link failure lowers the obsolescence count of each route through it by this much. */
const FAILURE_COST = 2;
/** INP3 keeps links up. The wait before it calls again doubles from the first to the second. */
const MIN_RECONNECT_MS = 30_000;
const MAX_RECONNECT_MS = 1_800_000;

export interface LinkHost {
  /** The station's names on a port, its own first. */
  names(port: RoutingPort): readonly OwnName[];
  /** Starts a link, unless that is not allowed. The outcome is reported later. */
  call(neighbour: Neighbour): NeighbourLink | undefined;
}

/** A packet on its way, and the neighbour that it came from if it is in transit. */
export interface QueuedPacket {
  readonly bytes: Uint8Array;
  readonly from?: Neighbour;
  /** The neighbours whose links failed while it waited for them. */
  readonly tried?: readonly Neighbour[];
}

/** Opens links to the neighbours, queues packets until they are up, and runs INP3 on them. */
export class NeighbourLinks {
  readonly sessions: Map<Neighbour, Inp3Session> = new Map();

  readonly #table: RoutingTable;
  readonly #host: LinkHost;
  readonly #waiting = new Map<Neighbour, QueuedPacket[]>();
  readonly #reconnects = new Map<Neighbour, { at: number; readonly wait: number }>();

  constructor(table: RoutingTable, host: LinkHost) {
    this.#table = table;
    this.#host = host;
  }

  get deadline(): number {
    let deadline = this.#table.inp3Changes.size > 0 ? -Infinity : Infinity;
    for (const session of this.sessions.values()) deadline = Math.min(deadline, session.deadline);
    for (const { at } of this.#reconnects.values()) deadline = Math.min(deadline, at);
    return deadline;
  }

  /** False means that the packet was not taken. */
  send(neighbour: Neighbour, queued: QueuedPacket): boolean {
    const link = this.#linkTo(neighbour);
    if (!link) return false;
    if (link.state === "connected") return link.sendPacket(PID_NETROM, queued.bytes);
    const waiting = this.#waiting.get(neighbour) ?? [];
    this.#waiting.set(neighbour, waiting);
    return waiting.length < MAX_WAITING && waiting.push(queued) > 0;
  }

  /** Schedules a call, if the port offers INP3 and none is up or planned. */
  keepUp(neighbour: Neighbour, now: number): void {
    if (!neighbour.port.settings.inp3 || neighbour.link || this.#reconnects.has(neighbour)) return;
    this.#reconnects.set(neighbour, { at: now, wait: MIN_RECONNECT_MS });
  }

  /** Takes a link that is up. Reporting the same link again changes nothing. */
  up(neighbour: Neighbour, link: NeighbourLink): Inp3Session {
    const existing = this.sessions.get(neighbour);
    if (existing && neighbour.link === link) return existing;
    this.#endSession(neighbour);
    [neighbour.link, neighbour.failed] = [link, false];
    this.#reconnects.delete(neighbour);
    const session = new Inp3Session(neighbour, this.#table, () => this.#host.names(neighbour.port));
    this.sessions.set(neighbour, session);
    for (const { bytes } of this.#takeWaiting(neighbour)) link.sendPacket(PID_NETROM, bytes);
    return session;
  }

  /** Takes the end of a neighbour's link, and gives the packets that waited for it. */
  down(neighbour: Neighbour, failed: boolean, now: number): QueuedPacket[] {
    neighbour.link = undefined;
    this.#endSession(neighbour);
    // Only the first failure ages routes, or INP3's repeated calls would expire them.
    if (failed && !neighbour.failed) {
      neighbour.failed = true;
      this.#table.age((route) => route.neighbour === neighbour, FAILURE_COST);
    }
    if (neighbour.port.settings.inp3) {
      const wait = this.#reconnects.get(neighbour)?.wait ?? MIN_RECONNECT_MS;
      this.#reconnects.set(neighbour, {
        at: now + wait,
        wait: Math.min(2 * wait, MAX_RECONNECT_MS),
      });
    }
    return this.#takeWaiting(neighbour);
  }

  /** The link may carry other protocols, so it is closed only to withdraw INP3 routes. */
  forget(neighbour: Neighbour): void {
    if (this.sessions.get(neighbour)?.isUp) neighbour.link?.hangUp();
    neighbour.link = undefined;
    for (const each of [this.sessions, this.#waiting, this.#reconnects]) each.delete(neighbour);
  }

  transmit(now: number): void {
    for (const [neighbour, session] of this.sessions) {
      session.transmit(now);
      if (!session.hasFallenSilent) continue;
      const { link } = neighbour;
      this.down(neighbour, true, now);
      link?.hangUp();
    }
    for (const [neighbour, reconnect] of this.#reconnects) {
      if (now < reconnect.at) continue;
      reconnect.at = Infinity;
      const wanted = neighbour.port.settings.inp3 && neighbour.quality > 0;
      if (!wanted || !this.#linkTo(neighbour)) this.#reconnects.delete(neighbour);
    }
    for (const { call } of this.#table.inp3Changes) {
      for (const session of this.sessions.values()) session.markChanged(call, now);
    }
    this.#table.inp3Changes.clear();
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

  #takeWaiting(neighbour: Neighbour): QueuedPacket[] {
    const waiting = this.#waiting.get(neighbour) ?? [];
    this.#waiting.delete(neighbour);
    return waiting;
  }
}

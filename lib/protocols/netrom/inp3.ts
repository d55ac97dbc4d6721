import type { Address } from "../../ax25/frame/address.ts";
import { type TimedRoute, tripTimeOf } from "./destination.ts";
import { PID_NETROM } from "./fields.ts";
import { Inp3Advertiser } from "./inp3_advertiser.ts";
import type { Neighbour, OwnName } from "./neighbour.ts";
import { type Probe, Prober } from "./l3rtt.ts";
import { isWithdrawn, type RifRecord } from "./rif.ts";
import type { RoutingTable } from "./table.ts";

/** Route changes are collected for this long, so that they share frames. */
const BATCH_DELAY_MS = 250;
/** Routes wait while the link has this many bytes to deliver, so that they never crowd it. */
const MAX_BACKLOG = 2048;

/** L3RTT and INP3 with one neighbour, for as long as one link lasts. */
export class Inp3Session {
  readonly #neighbour: Neighbour;
  readonly #table: RoutingTable;
  readonly #names: () => readonly OwnName[];
  readonly #prober: Prober;
  readonly #advertiser: Inp3Advertiser;
  /** The neighbour's latest probe, which says whether it speaks INP3 and gives its limits. */
  #peerProbe: Probe | undefined;
  #updateAt = Infinity;

  constructor(neighbour: Neighbour, table: RoutingTable, names: () => readonly OwnName[]) {
    this.#neighbour = neighbour;
    this.#table = table;
    this.#names = names;
    this.#prober = new Prober(neighbour);
    this.#advertiser = new Inp3Advertiser(neighbour, table);
  }

  /** Whether probes have crossed both ways, so that routes are exchanged. */
  get isUp(): boolean {
    return this.#enabled && this.#peerProbe?.inp3 === true &&
      this.#neighbour.roundTrip !== undefined;
  }

  get hasFallenSilent(): boolean {
    return this.#prober.hasFallenSilent;
  }

  get deadline(): number {
    if (!this.#enabled) return Infinity;
    const updateAt = this.isUp ? Math.min(this.#updateAt, this.#advertiser.reviewAt) : Infinity;
    return Math.min(this.#prober.deadline, updateAt);
  }

  probed(probe: Probe): void {
    if (!this.#peerProbe && this.#neighbour.roundTrip === undefined) this.#prober.probeNow();
    this.#peerProbe = probe;
  }

  answered(probe: Probe, now: number): void {
    if (!this.#prober.answered(probe, now)) return;
    const neighbour = this.#neighbour;
    this.#table.dropWhere((route) =>
      route.neighbour === neighbour && "hops" in route && !isWithinLimits(route)
    );
    for (const each of this.#table.destinations.values()) {
      if (each.timed.some((route) => route.neighbour === neighbour)) {
        this.#table.inp3Changes.add(each);
      }
    }
  }

  learn({ call, alias, hops, tripTime }: RifRecord): void {
    const neighbour = this.#neighbour;
    if (neighbour.port.settings.inp3 === false) return;
    // Early BPQ counts in milliseconds, where all others count in tens.
    const early = this.#peerProbe?.software === "BPQ32001" && !isWithdrawn({ hops, tripTime });
    const onward = early ? Math.round(tripTime / 10) : tripTime;
    if (isWithinLimits({ neighbour, hops, onward })) {
      this.#table.put(call, alias, { neighbour, hops, onward });
      return;
    }
    const known = this.#table.destinations.get(`${call}`);
    if (known) this.#table.drop(known, (route) => route.neighbour === neighbour && "hops" in route);
  }

  /** Notes that the route to a node may have changed. */
  markChanged(call: Address, now: number): void {
    if (!this.isUp) return;
    this.#advertiser.markChanged(call);
    this.#updateAt = Math.min(this.#updateAt, now + BATCH_DELAY_MS);
  }

  transmit(now: number): void {
    const { link } = this.#neighbour;
    if (!link || now < this.deadline) return;
    const names = this.#names();
    const probe = this.#prober.transmit(names[0], now);
    if (probe) link.sendPacket(PID_NETROM, probe);
    if (!this.isUp || !this.#peerProbe) return;
    this.#advertiser.review(names, now);
    while (this.#advertiser.hasPending && link.pending < MAX_BACKLOG) {
      const rif = this.#advertiser.transmit(names, this.#peerProbe);
      if (rif) link.sendPacket(PID_NETROM, rif);
    }
    this.#updateAt = this.#advertiser.hasPending ? now + BATCH_DELAY_MS : Infinity;
  }

  get #enabled(): boolean {
    return this.#neighbour.port.settings.inp3 ?? this.#peerProbe?.inp3 ?? false;
  }
}

function isWithinLimits(route: TimedRoute): boolean {
  const { maxhops, maxtriptime } = route.neighbour.port.settings;
  const hops = route.hops;
  const tripTime = tripTimeOf(route);
  return hops <= maxhops && tripTime <= maxtriptime && !isWithdrawn({ hops, tripTime });
}

import type { Address } from "../../ax25/frame/address.ts";
import { type TimedRoute, tripTimeOf } from "./destination.ts";
import { PID_NETROM } from "./fields.ts";
import { Inp3Teller } from "./inp3_teller.ts";
import type { Neighbour, OwnName } from "./neighbour.ts";
import type { Probe } from "./probe.ts";
import { Prober } from "./prober.ts";
import { isWithdrawn, type RifRecord } from "./rif.ts";
import type { RoutingTable } from "./table.ts";

/** News is gathered for this long, so that it shares frames. */
const GATHERING_TIME = 250;
/** Routes wait while the link has this many bytes to deliver, so that they never crowd it. */
const MAX_BACKLOG = 2048;

/** L3RTT and INP3 with one neighbour, for as long as one link lasts. */
export class Inp3Session {
  readonly #neighbour: Neighbour;
  readonly #table: RoutingTable;
  readonly #names: () => readonly OwnName[];
  readonly #prober: Prober;
  readonly #teller: Inp3Teller;
  /** The neighbour's latest probe. */
  #wishes: Probe | undefined;
  #newsAt = Infinity;

  constructor(neighbour: Neighbour, table: RoutingTable, names: () => readonly OwnName[]) {
    this.#neighbour = neighbour;
    this.#table = table;
    this.#names = names;
    this.#prober = new Prober(neighbour);
    this.#teller = new Inp3Teller(neighbour, table);
  }

  /** Whether probes have crossed both ways, so that routes are exchanged. */
  get isUp(): boolean {
    return this.#wanted && this.#wishes?.inp3 === true && this.#neighbour.roundTrip !== undefined;
  }

  get hasFallenSilent(): boolean {
    return this.#prober.hasFallenSilent;
  }

  get deadline(): number {
    if (!this.#wanted) return Infinity;
    const news = this.isUp ? Math.min(this.#newsAt, this.#teller.reviewAt) : Infinity;
    return Math.min(this.#prober.deadline, news);
  }

  probed(probe: Probe): void {
    if (!this.#wishes && this.#neighbour.roundTrip === undefined) this.#prober.hurry();
    this.#wishes = probe;
  }

  answered(probe: Probe, now: number): void {
    if (!this.#prober.answered(probe, now)) return;
    const neighbour = this.#neighbour;
    this.#table.dropWhere((route) =>
      route.neighbour === neighbour && "hops" in route && !isWithinLimits(route)
    );
    for (const each of this.#table.destinations.values()) {
      if (each.timed.some((route) => route.neighbour === neighbour)) this.#table.retimed.add(each);
    }
  }

  learn({ call, alias, hops, tripTime }: RifRecord): void {
    const neighbour = this.#neighbour;
    if (neighbour.port.settings.inp3 === false) return;
    // Early BPQ counts in milliseconds, where all others count in tens.
    const early = this.#wishes?.software === "BPQ32001" && !isWithdrawn({ hops, tripTime });
    const onward = early ? Math.round(tripTime / 10) : tripTime;
    if (isWithinLimits({ neighbour, hops, onward })) {
      this.#table.put(call, alias, { neighbour, hops, onward });
      return;
    }
    const known = this.#table.destinations.get(`${call}`);
    if (known) this.#table.drop(known, (route) => route.neighbour === neighbour && "hops" in route);
  }

  /** Notes that the way to a node may have changed. */
  doubt(call: Address, now: number): void {
    if (!this.isUp) return;
    this.#teller.doubt(call);
    this.#newsAt = Math.min(this.#newsAt, now + GATHERING_TIME);
  }

  transmit(now: number): void {
    const { link } = this.#neighbour;
    if (!link || now < this.deadline) return;
    const names = this.#names();
    const probe = this.#prober.transmit(names[0], now);
    if (probe) link.sendPacket(PID_NETROM, probe);
    if (!this.isUp || !this.#wishes) return;
    this.#teller.review(names, now);
    while (this.#teller.hasDoubts && link.pending < MAX_BACKLOG) {
      const rif = this.#teller.transmit(names, this.#wishes);
      if (rif) link.sendPacket(PID_NETROM, rif);
    }
    this.#newsAt = this.#teller.hasDoubts ? now + GATHERING_TIME : Infinity;
  }

  get #wanted(): boolean {
    return this.#neighbour.port.settings.inp3 ?? this.#wishes?.inp3 ?? false;
  }
}

function isWithinLimits(route: TimedRoute): boolean {
  const { maxhops, maxtriptime } = route.neighbour.port.settings;
  const [hops, tripTime] = [route.hops, tripTimeOf(route)];
  return hops <= maxhops && tripTime <= maxtriptime && !isWithdrawn({ hops, tripTime });
}

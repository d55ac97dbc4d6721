import { toBytes } from "../../base/bytes.ts";
import { Address } from "../../ax25/frame/address.ts";
import { encodePacket } from "./packet.ts";
import { TICK_MS } from "./rif.ts";
import type { Neighbour, OwnName } from "./neighbour.ts";

/** Where probes are addressed, and BPQ's packets that keep a link from being idle. */
export const L3RTT: Address = Address.parse("L3RTT");
export const KEEP_ALIVE: Address = Address.parse("KEEPLI");

/** The text of an L3RTT packet. Times are in milliseconds. */
export interface Probe {
  /** Only the sender knows what this means. */
  readonly stamp: number;
  readonly smoothed: number;
  readonly last: number;
  readonly serial: number;
  readonly alias: string;
  readonly software?: string;
  /** Whether the sender speaks INP3, and the limits on the routes that it wants. */
  readonly inp3: boolean;
  readonly maxTripTime?: number;
  readonly maxHops?: number;
}

const FIELDS = /^L3RTT: +(\d{1,10}) +(\d{1,10}) +(\d{1,10}) +(\d{1,10})(.*?)(?:LEVEL3_\S*(.*))?$/;
/** BPQ looks for the flags at a fixed place, which a name of this length leads to. */
const SOFTWARE_LENGTH = 8;

export function decodeProbe(data: Uint8Array): Probe | undefined {
  const text = String.fromCharCode(...data.subarray(0, 256)).replace(/[^ -~]/g, " ");
  const [, stamp, smoothed, last, serial, alias, rest = ""] = FIELDS.exec(text) ?? [];
  if (stamp === undefined) return undefined;
  const [software] = /^\s*[^\s$]+/.exec(rest) ?? [];
  const [time, hops] = [/\$M(\d{1,5})/, /\$H(\d{1,3})/].map((flag) => flag.exec(rest)?.[1]);
  return {
    stamp: Number(stamp),
    smoothed: Number(smoothed) * TICK_MS,
    last: Number(last) * TICK_MS,
    serial: Number(serial),
    alias: alias.trim().slice(0, 6),
    ...software !== undefined && { software: software.trim() },
    inp3: rest.includes("$N"),
    ...time !== undefined && { maxTripTime: Number(time) * TICK_MS },
    ...hops !== undefined && { maxHops: Number(hops) },
  };
}

/** A whole packet. Its time to live lets the neighbour send it back once. */
export function encodeProbe(src: Address, probe: Required<Probe>): Uint8Array {
  const ticks = (time: number): number => Math.round(time / TICK_MS);
  const numbers = [probe.stamp, ticks(probe.smoothed), ticks(probe.last), probe.serial];
  const text = [
    "L3RTT:",
    ...numbers.map((number) => `${number}`.padStart(10)),
    probe.alias.padEnd(6),
    "LEVEL3_V2.1",
    probe.software.padEnd(SOFTWARE_LENGTH),
    `$M${ticks(probe.maxTripTime)}`,
    ...probe.inp3 ? ["$N"] : [],
    `$H${probe.maxHops}`,
  ].join(" ");
  const empty = { yours: { index: 0, id: 0 }, ns: 0, nr: 0 };
  const data = toBytes(`${text}\r`);
  return encodePacket({ src, dest: L3RTT, ttl: 2, type: "info", ...empty, data });
}

const PROBE_INTERVAL_MS = 300_000;
const PROBE_TIMEOUT_MS = 60_000;
/** How many probes in a row a neighbour that has answered before may miss. */
const MAX_MISSES = 2;
/** The weight of a new sample. */
const SMOOTHING_GAIN = 0.2;

/** Measures the time to a neighbour and back, on one link. */
export class Prober {
  readonly #neighbour: Neighbour;
  #serial = 0;
  /** When the probe that awaits its answer was sent. */
  #sentAt: number | undefined;
  #dueAt = -Infinity;
  #last = 0;
  #misses = 0;

  constructor(neighbour: Neighbour) {
    this.#neighbour = neighbour;
  }

  get deadline(): number {
    return this.#dueAt;
  }

  /** Some nodes, such as TheNet, never answer probes. Only one that did can fall silent. */
  get hasFallenSilent(): boolean {
    return this.#neighbour.roundTrip !== undefined && this.#misses >= MAX_MISSES;
  }

  /** Sends the next probe at once, unless one is on its way. */
  probeNow(): void {
    if (this.#sentAt === undefined) this.#dueAt = -Infinity;
  }

  /** The probe that is due, if one is. */
  transmit({ call, alias }: OwnName, now: number): Uint8Array | undefined {
    if (now < this.#dueAt) return undefined;
    if (this.#sentAt !== undefined && ++this.#misses >= MAX_MISSES) {
      [this.#sentAt, this.#dueAt] = [undefined, now + PROBE_INTERVAL_MS];
      return undefined;
    }
    [this.#sentAt, this.#dueAt] = [now, now + PROBE_TIMEOUT_MS];
    const { roundTrip: smoothed = 0, port: { settings } } = this.#neighbour;
    return encodeProbe(call, {
      stamp: Math.floor(now / TICK_MS) % 2 ** 31,
      smoothed,
      last: this.#last,
      serial: ++this.#serial,
      alias,
      software: "ax",
      inp3: true,
      maxTripTime: settings.maxtriptime,
      maxHops: settings.maxhops,
    });
  }

  /** Takes a probe of ours that has come back, and tells whether it gave a new time. */
  answered({ serial }: Probe, now: number): boolean {
    this.#misses = 0;
    if (serial !== this.#serial || this.#sentAt === undefined) return false;
    const sample = this.#last = now - this.#sentAt;
    const before = this.#neighbour.roundTrip ?? sample;
    this.#neighbour.roundTrip = before + SMOOTHING_GAIN * (sample - before);
    [this.#sentAt, this.#dueAt] = [undefined, now + PROBE_INTERVAL_MS];
    return true;
  }
}

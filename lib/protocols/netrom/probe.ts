import { toBytes } from "../../base/bytes.ts";
import { Address } from "../../ax25/frame/address.ts";
import { encodePacket } from "./encode.ts";
import { TICK } from "./rif.ts";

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
    smoothed: Number(smoothed) * TICK,
    last: Number(last) * TICK,
    serial: Number(serial),
    alias: alias.trim().slice(0, 6),
    ...software !== undefined && { software: software.trim() },
    inp3: rest.includes("$N"),
    ...time !== undefined && { maxTripTime: Number(time) * TICK },
    ...hops !== undefined && { maxHops: Number(hops) },
  };
}

/** A whole packet. Its time to live lets the neighbour send it back once. */
export function encodeProbe(src: Address, probe: Required<Probe>): Uint8Array {
  const ticks = (time: number): number => Math.round(time / TICK);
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

import type { Packet } from "../../ax25/packet.ts";
import { UsageError } from "../../base/errors.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { encodedLength } from "../../ax25/frame/encode.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { ChannelUsage, type RadioFacts } from "./channel.ts";
import { findingsOf, RULES } from "./rules.ts";
import { hopsOf, isoTime } from "./observed_frame.ts";
import type {
  ConnectionSummary,
  Finding,
  Ladder,
  Occupancy,
  StationSummary,
  Summary,
  Totals,
} from "./views.ts";
import { belongsToLinks, LinkTracker } from "./link_tracker.ts";

const MAX_PORTS = 64;
/** How many findings are kept of connections that have been forgotten. */
const MAX_OLD_FINDINGS = 256;

/** Options of a {@link Diagnosis}. */
export interface DiagnosisOptions {
  /** Makes occupancy cover only this many of the latest milliseconds, rather than all the time. */
  span?: number;
}

/**
 * Works out from packets what goes on on a channel, and what is wrong with its connections. It can
 * be asked at any time, and its memory is capped however long it runs.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { Diagnosis } from "@ax25/ax/diagnosis";
 *
 * const station = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * const diagnosis = new Diagnosis();
 * station.router.watch((packet, port) => diagnosis.add(packet, port.settings));
 * setInterval(() => console.log(diagnosis.findings().map(({ title }) => title)), 60_000);
 * ```
 */
export class Diagnosis {
  readonly #span: number | undefined;
  readonly #counts = { frames: 0, bad: 0, bytes: 0 };
  readonly #types: Totals["types"] = {};
  readonly #channels = new RecentMap<string, ChannelUsage>(MAX_PORTS);
  readonly #stations = new StationCounts();
  readonly #oldFindings = new RecentMap<string, Finding>(MAX_OLD_FINDINGS);
  readonly #links = new LinkTracker((link, forgotten) => {
    if (forgotten) merge(this.#oldFindings, findingsOf(link, this.#now));
  });
  #first: number | undefined;
  #last: number | undefined;
  #now: number | undefined;

  /** Starts with no packets. It throws a `UsageError` for a bad `span`. */
  constructor({ span }: DiagnosisOptions = {}) {
    if (span !== undefined && !(span > 0 && span < Infinity)) {
      throw new UsageError("span must be a number of milliseconds above 0");
    }
    this.#span = span;
  }

  /** Takes the next packet. A port's `settings` will do as `radio`. */
  add({ frame, port, time, dir }: Packet, radio: RadioFacts = {}): void {
    if (time !== undefined) {
      this.#now = time;
      this.#first = Math.min(this.#first ?? time, time);
      this.#last = Math.max(this.#last ?? time, time);
    }
    if (frame instanceof BadFrame) this.#counts.bad++;
    if (!(frame instanceof Frame)) return;
    const length = frame.raw?.length ?? encodedLength(frame);
    const hops = hopsOf(frame);
    const own = dir === "tx";
    this.#counts.frames++;
    this.#counts.bytes += length;
    this.#types[frame.type] = (this.#types[frame.type] ?? 0) + 1;
    this.#stations.add(port, `${frame.src}`, length, hops === 0, time);
    let channel = this.#channels.use(port);
    if (!channel) this.#channels.set(port, channel = new ChannelUsage(port, this.#span));
    const when = channel.add(frame, { length, hops, own, time }, radio);
    if (belongsToLinks(frame)) this.#links.add(port, frame, when, own);
  }

  /** Tells the time on a quiet channel, so that occupancy moves on and silent links time out. */
  advance(now: number): void {
    this.#now = now;
  }

  /** The counts of all that was added. */
  totals(): Totals {
    return {
      ...this.#counts,
      first: isoTime(this.#first),
      last: isoTime(this.#last),
      types: Object.fromEntries(Object.entries(this.#types).sort(([, a], [, b]) => b - a)),
      forgotten: { stations: this.#stations.forgotten, connections: this.#links.forgotten },
    };
  }

  /** The stations that were heard, the busiest first. */
  stations(limit: number = Infinity): StationSummary[] {
    return this.#stations.list(limit, (port) => this.#channels.get(port)?.bytes ?? 0);
  }

  /** How busy each port was. */
  occupancy(): Occupancy[] {
    return [...this.#channels.values()].map((channel) => channel.occupancy(this.#now));
  }

  /** The connections and the attempts at one, in the order in which they started. */
  connections(): ConnectionSummary[] {
    return this.#links.all().map((link) => link.summary(this.#now));
  }

  /** What is wrong with the connections, the gravest kinds first. */
  findings(): Finding[] {
    const found = new Map(structuredClone([...this.#oldFindings]));
    for (const link of this.#links.all()) merge(found, findingsOf(link, this.#now));
    const order = [...RULES.keys()];
    return [...found.values()].sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  }

  /** The frames that are kept of a connection, unless it has been forgotten. */
  ladder(id: number): Ladder | undefined {
    const link = this.#links.get(id);
    return link && { connection: link.summary(this.#now), rungs: link.rungs.all() };
  }

  /** All the tables at once, as `--summary --format json` gives them. */
  summary(): Summary {
    return {
      ...this.totals(),
      stations: this.stations(),
      occupancy: this.occupancy(),
      connections: this.connections(),
      findings: this.findings(),
    };
  }
}

/** Identifies a finding. It stays the same while the evidence grows. */
export function findingKey({ kind, station, peer, port }: Finding): string {
  return `${kind}>${station}>${peer}>${port}`;
}

function merge(into: Map<string, Finding>, findings: readonly Finding[]): void {
  for (const finding of findings) {
    const key = findingKey(finding);
    into.set(key, { ...finding, count: 1 + (into.get(key)?.count ?? 0) });
  }
}

const MAX_STATIONS = 4096;

interface StationEntry {
  readonly call: string;
  readonly port: string;
  frames: number;
  direct: number;
  bytes: number;
  first: number | undefined;
  last: number | undefined;
  /** The serial number of its latest frame, since a capture may have no times. */
  serial: number;
}

/** Who sends how much on each port. */
class StationCounts {
  forgotten = 0;
  readonly #entries = new Map<string, StationEntry>();
  #serial = 0;

  add(port: string, call: string, length: number, direct: boolean, time: number | undefined): void {
    const key = `${call}>${port}`;
    let entry = this.#entries.get(key);
    if (!entry) {
      if (this.#entries.size >= MAX_STATIONS) this.#makeRoom();
      entry = { call, port, frames: 0, direct: 0, bytes: 0, first: time, last: time, serial: 0 };
      this.#entries.set(key, entry);
    }
    entry.frames++;
    entry.direct += Number(direct);
    entry.bytes += length;
    entry.serial = this.#serial++;
    if (time === undefined) return;
    entry.first = Math.min(entry.first ?? time, time);
    entry.last = Math.max(entry.last ?? time, time);
  }

  /** The busiest first. */
  list(limit: number, bytesOn: (port: string) => number): StationSummary[] {
    return [...this.#entries.values()].sort((a, b) => b.bytes - a.bytes).slice(0, limit)
      .map(({ call, port, frames, direct, bytes, first, last }) => {
        const share = Math.round(1e4 * bytes / Math.max(bytes, bytesOn(port))) / 1e4;
        const times = { first: isoTime(first), last: isoTime(last) };
        return { call, port, frames, direct, bytes, share, ...times };
      });
  }

  /** Forgets the quarter that has been quiet longest, which is cheaper than one at a time. */
  #makeRoom(): void {
    const oldest = [...this.#entries].sort(([, a], [, b]) => a.serial - b.serial);
    for (const [key] of oldest.slice(0, MAX_STATIONS / 4)) this.#entries.delete(key);
    this.forgotten += MAX_STATIONS / 4;
  }
}

import type { Packet } from "../../../ax25/packet.ts";
import { Diagnosis } from "../../../analysis/diagnosis/diagnosis.ts";
import type { Occupancy } from "../../../analysis/diagnosis/views.ts";
import { HeardList } from "../../../features/heard/heard.ts";
import type { Station } from "../../../station/station.ts";
import type { Subscription } from "../../../station/subscription.ts";
import { isShown, type StationView, viewStation } from "../../common/station_view.ts";
import { meanOf } from "../../../analysis/diagnosis/tables.ts";
import { FrameLog } from "./frame_log.ts";
import { Positions } from "./positions.ts";
import { HeardTable } from "../../../features/heard/table.ts";
import { Frame } from "../../../ax25/frame/frame.ts";

const MINUTE = 60_000;
const OCCUPANCY_SPAN_MS = 30 * MINUTE;
const MAX_HEARD = 200;
const MAX_REMEMBERED_STATIONS = 4096;

/** Options of a {@link Dashboard}. */
export interface DashboardOptions {
  /** The names of the ports to show. Defaults to all. */
  readonly ports?: readonly string[];
  /** Set when replaying a capture: the time of its latest frame is then taken as now. */
  readonly replay?: boolean;
  /** Renames ports for display, so that `ax monitor` can show the names that it prints. */
  readonly names?: { port(name: string): string; packet(packet: Packet): Packet };
}

/** All that the dashboard knows of a station. Each of its tables is capped. */
export class Dashboard {
  readonly frames = new FrameLog();
  readonly positions = new Positions();
  readonly started: number;
  readonly #station: Station;
  readonly #options: DashboardOptions;
  readonly #diagnosis: Diagnosis;
  /** Stands in for the heard list of a station that keeps none. */
  readonly #heard = new HeardTable(MAX_REMEMBERED_STATIONS);
  readonly #subscription: Subscription;
  #latest: number | undefined;

  constructor(station: Station, options: DashboardOptions) {
    this.#station = station;
    this.#options = options;
    this.started = station.clock.wallTime();
    this.#diagnosis = new Diagnosis(options.replay ? {} : { span: OCCUPANCY_SPAN_MS });
    this.#subscription = station.router.watch((passing, port) => {
      if (options.ports && !options.ports.includes(port.name)) return;
      const packet = options.names?.packet(passing) ?? passing;
      this.#latest = packet.time ?? this.#latest;
      this.frames.add(packet);
      this.positions.add(packet);
      this.#diagnosis.add(packet, port.settings);
      if (this.#keepsHeardList || !(packet.frame instanceof Frame)) return;
      this.#heard.add(`${packet.frame.src}`, packet.port, packet.time ?? this.started);
    });
  }

  get now(): number {
    return (this.#options.replay ? this.#latest : undefined) ?? this.#station.clock.wallTime();
  }

  /** The diagnosis, advanced to the present time. */
  get diagnosis(): Diagnosis {
    if (!this.#options.replay) this.#diagnosis.advance(this.now);
    return this.#diagnosis;
  }

  /** Leaves out the intervals from before the dashboard started, which would look idle. */
  occupancy(): Occupancy[] {
    return this.diagnosis.occupancy().map((each) => {
      const { start, interval, busy, frames } = each;
      if (this.#options.replay || start === undefined || interval === undefined) return each;
      const early = Math.floor((this.started - Date.parse(start)) / interval);
      if (early <= 0 || early >= busy.length) return each;
      const from = new Date(Date.parse(start) + early * interval).toISOString();
      return { ...each, start: from, busy: busy.slice(early), frames: frames.slice(early) };
    });
  }

  view({ heard: count = MAX_HEARD }: { heard?: number } = {}): StationView {
    const { ports, names } = this.#options;
    const view = viewStation(this.#station, { heard: count, ports });
    return {
      ...view,
      ports: view.ports.map((port) => ({ ...port, name: names?.port(port.name) ?? port.name })),
      heard: count === 0 || this.#keepsHeardList ? view.heard : this.#heard.latest.slice(0, count),
    };
  }

  get nodeUsers(): number {
    return this.#station.sessions.all
      .filter((each) => each.atNode && isShown(each, this.#station, this.#options.ports)).length;
  }

  close(): void {
    this.#subscription.close();
  }

  get #keepsHeardList(): boolean {
    return this.#station.services.find(HeardList) !== undefined;
  }
}

/** A channel's occupancy over the last minute. The unfinished interval counts only if alone. */
export function recentOccupancy({ busy, interval = MINUTE }: Occupancy): number {
  return meanOf(busy.length > 1 ? busy.slice(-1 - Math.ceil(MINUTE / interval), -1) : busy);
}

import type { Packet } from "../../ax25/packet.ts";
import { Diagnosis } from "../../analysis/diagnosis/diagnosis.ts";
import type { Occupancy } from "../../analysis/diagnosis/views.ts";
import { HeardList } from "../../features/heard/heard.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import { type StationView, viewStation } from "../common/station_view.ts";
import { FrameLog } from "./frame_log.ts";
import { Positions } from "./positions.ts";

/** How far back occupancy goes. */
const SPAN = 30 * 60_000;
const MAX_HEARD = 200;

/** Options of a {@link Watch}. */
export interface WatchOptions {
  /** The names of the ports to show. Defaults to all. */
  readonly ports?: readonly string[];
  /** Whether the frames come from a capture, whose last time then stands for the present. */
  readonly replay?: boolean;
  /** What to call a port, and the port of a packet, where the station's names are not for show. */
  readonly names?: { port(name: string): string; packet(packet: Packet): Packet };
}

/** All that the dashboard knows of a station. Each of its tables is capped. */
export class Watch {
  readonly frames = new FrameLog();
  readonly positions = new Positions();
  readonly started: number;
  readonly #station: Station;
  readonly #options: WatchOptions;
  readonly #diagnosis: Diagnosis;
  readonly #subscription: Subscription;
  #latest: number | undefined;

  constructor(station: Station, options: WatchOptions) {
    this.#station = station;
    this.#options = options;
    this.started = station.clock.wallTime();
    this.#diagnosis = new Diagnosis(options.replay ? {} : { span: SPAN });
    this.#subscription = station.router.watch((passing, port) => {
      if (!this.#shows(port.name)) return;
      const packet = options.names?.packet(passing) ?? passing;
      this.#latest = packet.time ?? this.#latest;
      this.frames.add(packet);
      this.positions.add(packet);
      this.#diagnosis.add(packet, port.settings);
    });
  }

  get now(): number {
    return (this.#options.replay ? this.#latest : undefined) ?? this.#station.clock.wallTime();
  }

  /** Brought up to the present. */
  get diagnosis(): Diagnosis {
    if (!this.#options.replay) this.#diagnosis.advance(this.now);
    return this.#diagnosis;
  }

  /** Without the intervals from before the watch began, which would pass for quiet ones. */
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
    const view = viewStation(this.#station, { heard: count });
    const isShown = ({ port }: { port: string }): boolean => this.#shows(port);
    return {
      ...view,
      ports: view.ports.filter(({ name }) => this.#shows(name))
        .map((port) => ({ ...port, name: this.#options.names?.port(port.name) ?? port.name })),
      heard: this.#station.services.find(HeardList)
        ? view.heard.filter(isShown)
        : this.#seen(count),
      links: view.links.filter(isShown),
      sessions: this.#station.sessions.views(({ connection }) => !this.#hides(connection.port))
        .map((each) =>
          each.to?.type === "link" && this.#hides(each.to.port) ? { ...each, to: undefined } : each
        ),
    };
  }

  get nodeUsers(): number {
    return this.#station.sessions.all.filter(({ atNode }) => atNode).length;
  }

  close(): void {
    this.#subscription.close();
  }

  #shows(port: string): boolean {
    return this.#options.ports?.includes(port) ?? true;
  }

  /** A way in that is no port of the station, such as telnet, is never hidden. */
  #hides(port: string): boolean {
    return this.#station.ports.has(port) && !this.#shows(port);
  }

  /** Stands in for the heard list of a station that keeps none. */
  #seen(count: number): StationView["heard"] {
    if (count === 0) return [];
    const time = (iso: string | undefined): number => iso ? Date.parse(iso) : this.started;
    return this.#diagnosis.stations()
      .map(({ call, port, first, last, frames }) => (
        { call, port, first: time(first), last: time(last), frames, via: "" }
      )).sort((a, b) => b.last - a.last).slice(0, count);
  }
}

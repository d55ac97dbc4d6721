import type { Frame } from "../../ax25/frame/frame.ts";
import { airtime } from "../../ax25/link/air_queue.ts";
import { BitrateGuess } from "./bitrate_guess.ts";
import { isoTime, type Moment } from "./sighting.ts";
import { Load, Timeline } from "./timeline.ts";
import type { Occupancy } from "./views.ts";

export const USUAL_BITRATE = 1200;
const USUAL_TXDELAY = 300;
/** How much later than its airtime a frame may come, and still be of the same transmission. */
const SLACK = 150;
/** The airtime that may be left over before the bit rate is doubted: one long burst. */
const MAX_SURPLUS = 60_000;

/** What is known of a port's radio. */
export interface RadioFacts {
  /** In bit/s. Without it, it is measured, or else taken to be 1200. */
  readonly bitrate?: number;
  /** In milliseconds, 300 by default. */
  readonly txdelay?: number;
}

/** The use of one port's channel. */
export class Channel {
  bytes = 0;
  readonly #total = new Load();
  readonly #timeline: Timeline;
  readonly #guess = new BitrateGuess();
  #given: number | undefined;
  #transmitter: string | undefined;
  /** When the latest frame left the air. */
  #freeAt = -Infinity;

  constructor(readonly port: string, span: number | undefined) {
    this.#timeline = new Timeline(span);
  }

  get #bitrate(): number {
    return this.#given ?? this.#guess.bitrate ?? USUAL_BITRATE;
  }

  /** Counts a frame, and reckons when it left the air. */
  add(
    { src, via }: Frame,
    { length, hops, own, time }: { length: number; hops: number; own: boolean; time?: number },
    { bitrate, txdelay = USUAL_TXDELAY }: RadioFacts,
  ): Moment | undefined {
    this.#given = bitrate;
    const transmitter = own ? "" : `${hops > 0 ? via[hops - 1].address : src}`;
    const same = transmitter === this.#transmitter;
    const gap = (time ?? NaN) - this.#freeAt;
    if (same && !own && gap > 0) this.#guess.add(length, gap);
    const air = airtime(length, this.#bitrate);
    const keying = same && !(gap > (own ? 0 : air + SLACK)) ? 0 : txdelay;
    const bits = airtime(length, 1);
    const load = { frames: 1, heard: own ? 0 : bits, sent: own ? bits : 0, keying };
    this.bytes += length;
    this.#total.add(load);
    this.#transmitter = transmitter;
    if (time === undefined) return undefined;
    this.#timeline.at(time).add(load);
    this.#freeAt = own ? Math.max(time, this.#freeAt) + keying + air : time;
    return { time, left: this.#freeAt };
  }

  occupancy(now: number | undefined): Occupancy {
    const timeline = this.#timeline;
    if (now !== undefined && timeline.start !== undefined) timeline.extend(now);
    const { start, width } = timeline;
    const bitrate = this.#bitrate;
    const loads = timeline.loads();
    // A frame is heard when it ends and is sent before it starts, so each spills its own way.
    const used = loads.map(({ heard, keying }) => heard / bitrate + keying);
    for (let i = used.length - 1; i > 0; i--) spill(used, i, i - 1, width);
    loads.forEach(({ sent }, i) => used[i] += sent / bitrate);
    for (let i = 0; i < used.length - 1; i++) spill(used, i, i + 1, width);
    const data = loads.reduce((sum, { heard, sent }) => sum + (heard + sent) / bitrate, 0);
    const { heard, sent, keying } = this.#total;
    return {
      port: this.port,
      bitrate,
      basis: this.#given ? "given" : this.#guess.bitrate ? "measured" : "assumed",
      airtime: Math.round((heard + sent) / bitrate + keying),
      start: isoTime(start),
      interval: start === undefined ? undefined : width,
      busy: used.map((time) => Math.ceil(1000 * Math.min(1, time / width)) / 1000),
      frames: loads.map(({ frames }) => frames),
      overfull: data > loads.length * width + MAX_SURPLUS,
    };
  }
}

function spill(used: number[], from: number, to: number, width: number): void {
  const surplus = Math.max(0, used[from] - width);
  used[from] -= surplus;
  used[to] += surplus;
}

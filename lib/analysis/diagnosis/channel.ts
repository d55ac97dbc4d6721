import type { Frame } from "../../ax25/frame/frame.ts";
import { airtime } from "../../ax25/link/air_queue.ts";
import { type FrameTime, isoTime } from "./observed_frame.ts";
import type { Occupancy } from "./views.ts";

export const USUAL_BITRATE = 1200;
const USUAL_TXDELAY_MS = 300;
/** The longest gap between two frames of one transmission, besides the second one's airtime. */
const MAX_FRAME_GAP_MS = 150;
/** If airtime exceeds the elapsed time by more than one long burst, the bit rate must be wrong. */
const MAX_SURPLUS_MS = 60_000;

/** What is known of a port's radio. */
export interface RadioFacts {
  /** In bit/s. Without it, it is measured, or else taken to be 1200. */
  readonly bitrate?: number;
  /** In milliseconds, 300 by default. */
  readonly txdelay?: number;
}

/** Adds up the airtime on one port's channel. */
export class ChannelUsage {
  bytes = 0;
  readonly #total = new Load();
  readonly #timeline: Timeline;
  readonly #guess = new BitrateEstimator();
  #given: number | undefined;
  #transmitter: string | undefined;
  /** When the transmission of the latest frame ended. */
  #freeAt = -Infinity;

  constructor(readonly port: string, span: number | undefined) {
    this.#timeline = new Timeline(span);
  }

  get #bitrate(): number {
    return this.#given ?? this.#guess.bitrate ?? USUAL_BITRATE;
  }

  /** Counts a frame, and estimates when its transmission ended. */
  add(
    { src, via }: Frame,
    { length, hops, own, time }: { length: number; hops: number; own: boolean; time?: number },
    { bitrate, txdelay = USUAL_TXDELAY_MS }: RadioFacts,
  ): FrameTime | undefined {
    this.#given = bitrate;
    const transmitter = own ? "" : `${hops > 0 ? via[hops - 1].address : src}`;
    const same = transmitter === this.#transmitter;
    const gap = (time ?? NaN) - this.#freeAt;
    if (same && !own && gap > 0) this.#guess.add(length, gap);
    const air = airtime(length, this.#bitrate);
    const keying = same && !(gap > (own ? 0 : air + MAX_FRAME_GAP_MS)) ? 0 : txdelay;
    const bits = airtime(length, 1);
    const load = { frames: 1, heard: own ? 0 : bits, sent: own ? bits : 0, keying };
    this.bytes += length;
    this.#total.add(load);
    this.#transmitter = transmitter;
    if (time === undefined) return undefined;
    this.#timeline.at(time).add(load);
    this.#freeAt = own ? Math.max(time, this.#freeAt) + keying + air : time;
    return { time, end: this.#freeAt };
  }

  occupancy(now: number | undefined): Occupancy {
    const timeline = this.#timeline;
    if (now !== undefined && timeline.start !== undefined) timeline.extend(now);
    const { start, width } = timeline;
    const bitrate = this.#bitrate;
    const loads = timeline.loads();
    // A received frame is timed at its end, so excess airtime belongs to earlier intervals.
    // One of ours is timed before its start, so its excess belongs to later ones.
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
      overfull: data > loads.length * width + MAX_SURPLUS_MS,
    };
  }
}

function spill(used: number[], from: number, to: number, width: number): void {
  const surplus = Math.max(0, used[from] - width);
  used[from] -= surplus;
  used[to] += surplus;
}

const USUAL_RATES = [300, 1200, 2400, 4800, 9600, 19_200, 38_400];
const TOLERANCE = 0.1;
/** Shorter frames are over too soon to be timed. */
const MIN_TIMED_LENGTH = 60;
const MIN_VOTES = 3;

/** Estimates the bit rate from frames that follow each other in one transmission. */
class BitrateEstimator {
  bitrate: number | undefined;
  readonly #votes = USUAL_RATES.map(() => 0);

  /** Takes a frame that ended `gap` milliseconds after another from the same transmitter. */
  add(length: number, gap: number): void {
    if (length < MIN_TIMED_LENGTH) return;
    const implied = airtime(length, gap);
    const index = USUAL_RATES.findIndex((rate) => Math.abs(implied / rate - 1) < TOLERANCE);
    if (index < 0) return;
    this.#votes[index]++;
    // A pause can make a channel look slower, but nothing makes it look faster for long.
    const needed = Math.max(MIN_VOTES, Math.max(...this.#votes) / 4);
    this.bitrate = USUAL_RATES.findLast((_, i) => this.#votes[i] >= needed);
  }
}

const MAX_INTERVALS = 180;
/** Each is a multiple of the one before, so that intervals merge exactly. Then they double. */
const WIDTHS = [1, 5, 10, 30, 60, 300, 600, 1800, 3600, 10_800, 21_600, 86_400].map((s) =>
  1000 * s
);

/** The traffic on a port in one interval. */
class Load {
  frames = 0;
  /** Airtime at 1 bit/s, since the bit rate may be learned later. */
  heard = 0;
  sent = 0;
  /** The time spent on keying transmitters up. */
  keying = 0;

  add({ frames, heard, sent, keying }: Omit<Load, "add">): void {
    this.frames += frames;
    this.heard += heard;
    this.sent += sent;
    this.keying += keying;
  }
}

/** Loads over time, in intervals that widen to hold all of it, or that slide over the latest. */
class Timeline {
  width: number = WIDTHS[0];
  readonly #span: number | undefined;
  #loads = new Map<number, Load>();
  #first = Infinity;
  #last = -Infinity;

  constructor(span: number | undefined) {
    this.#span = span;
    while (span !== undefined && span > this.width * MAX_INTERVALS) this.#widen();
  }

  /** The load of the interval that holds a time. */
  at(time: number): Load {
    this.extend(time);
    const index = Math.floor(time / this.width);
    let load = this.#loads.get(index);
    if (!load) this.#loads.set(index, load = new Load());
    return load;
  }

  extend(time: number): void {
    const index = Math.floor(time / this.width);
    if (index >= this.#first && index <= this.#last) return;
    if (this.#span === undefined) {
      [this.#first, this.#last] = [Math.min(this.#first, index), Math.max(this.#last, index)];
      while (this.#last - this.#first >= MAX_INTERVALS) this.#widen();
      return;
    }
    // The window follows a clock that is set back, too.
    [this.#first, this.#last] = [index + 1 - Math.ceil(this.#span / this.width), index];
    for (const key of this.#loads.keys()) {
      if (key < this.#first || key > index) this.#loads.delete(key);
    }
  }

  get start(): number | undefined {
    return this.#first === Infinity ? undefined : this.#first * this.width;
  }

  loads(): Load[] {
    const length = Math.max(0, this.#last - this.#first + 1);
    return Array.from({ length }, (_, i) => this.#loads.get(this.#first + i) ?? new Load());
  }

  #widen(): void {
    const width = WIDTHS.find((each) => each > this.width) ?? 2 * this.width;
    const wider = (index: number): number => Math.floor(index / (width / this.width));
    const loads = new Map<number, Load>();
    for (const [index, load] of this.#loads) {
      const merged = loads.get(wider(index));
      if (merged) merged.add(load);
      else loads.set(wider(index), load);
    }
    [this.#first, this.#last] = [wider(this.#first), wider(this.#last)];
    [this.#loads, this.width] = [loads, width];
  }
}

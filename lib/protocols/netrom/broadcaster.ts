import { type BroadcastEntry, encodeBroadcast, ENTRIES_PER_FRAME } from "./broadcast.ts";
import { MAX_PACKET } from "./fields.ts";
import type { OwnName, RoutingPort } from "./neighbour.ts";
import type { RoutingTable } from "./table.ts";

/** Long enough for the apps to have started, or for all neighbours to have answered a poll. */
const SETTLE_DELAY_MS = 2000;
/** The least time between broadcasts that answer a poll or a new neighbour. */
const MIN_ANSWER_INTERVAL_MS = 60_000;
/** The frames of a long table are spaced out to take at most this share of the channel. */
const CHANNEL_SHARE = 0.2;
const MIN_FRAME_GAP_MS = 50;

/** How often routes age. On a port that sends no broadcasts, it is every 30 minutes. */
export function ageingInterval({ settings }: RoutingPort): number {
  return settings.nodesinterval || 1_800_000;
}

/** Schedules and builds the NODES broadcasts of one port. */
export class Broadcaster {
  readonly #port: RoutingPort;
  readonly #table: RoutingTable;
  readonly #names: () => readonly OwnName[];
  /** The frames of the broadcast that is going out, in reverse order. */
  #frames: Uint8Array[] = [];
  #frameAt = -Infinity;
  #intervalStart: number;
  #extraAt: number;
  #answeredAt = -Infinity;
  #polled = false;

  /** The first of `names` is the node's own. */
  constructor(
    port: RoutingPort,
    table: RoutingTable,
    names: () => readonly OwnName[],
    now: number,
  ) {
    this.#port = port;
    this.#table = table;
    this.#names = names;
    this.#extraAt = this.#intervalStart = now + SETTLE_DELAY_MS;
  }

  get deadline(): number {
    return Math.min(this.#sendAt, this.#intervalEnd);
  }

  /** Asks for a broadcast between the regular ones. */
  request(now: number): void {
    this.#extraAt = Math.min(this.#extraAt, now);
  }

  /** Sends the table for a neighbour that polls, or that is new. */
  answer(now: number): void {
    if (this.#answeredAt > now) return;
    this.request(
      this.#answeredAt = Math.max(now + SETTLE_DELAY_MS, this.#answeredAt + MIN_ANSWER_INTERVAL_MS),
    );
  }

  /** Whether an interval has ended, which makes a broadcast due. */
  endsInterval(now: number): boolean {
    if (now < this.#intervalEnd) return false;
    this.request(this.#intervalStart = now);
    return true;
  }

  /** The info field of the frame that is due, if one is. */
  transmit(now: number): Uint8Array | undefined {
    if (now < this.#sendAt) return undefined;
    if (this.#frames.length === 0) {
      this.#frames = this.#compose().reverse();
      this.#extraAt = Infinity;
    }
    const info = this.#frames.pop();
    const airtime = 8000 * (info?.length ?? MAX_PACKET) / this.#port.settings.bitrate;
    this.#frameAt = now + Math.max(MIN_FRAME_GAP_MS, airtime / CHANNEL_SHARE);
    return info;
  }

  get #sendAt(): number {
    if (this.#port.settings.nodesinterval === 0) return Infinity;
    return this.#frames.length > 0 ? this.#frameAt : Math.max(this.#frameAt, this.#extraAt);
  }

  get #intervalEnd(): number {
    return this.#intervalStart + ageingInterval(this.#port);
  }

  #compose(): Uint8Array[] {
    const [{ call: own, alias }, ...apps] = this.#names();
    const least = this.#port.settings.mintxquality;
    const entries: BroadcastEntry[] = apps.filter(({ quality }) => quality >= least)
      .map((app) => ({ ...app, neighbour: own }));
    for (const destination of this.#table.destinations.values()) {
      const best = destination.best(this.#table.settings.obsmin);
      if (!best || best.quality < least) continue;
      const { call, alias } = destination;
      entries.push({ call, alias, neighbour: best.neighbour.call, quality: best.quality });
    }
    const frames: Uint8Array[] = [];
    for (let at = 0; at === 0 || at < entries.length; at += ENTRIES_PER_FRAME) {
      const nodes = entries.slice(at, at + ENTRIES_PER_FRAME);
      frames.push(encodeBroadcast({ type: "nodes", alias, nodes }));
    }
    // A node that has just started would otherwise wait an interval to hear of its neighbours.
    if (!this.#polled) frames.splice(1, 0, encodeBroadcast({ type: "poll", alias }));
    this.#polled = true;
    return frames;
  }
}

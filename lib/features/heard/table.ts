import { MIN_CLOCK_JUMP_MS } from "../../base/clock_jumps.ts";
import { RecentMap } from "../../base/recent_map.ts";

/** A station that was heard on a port. Times are milliseconds since 1970. */
export interface Heard {
  readonly call: string;
  readonly port: string;
  readonly first: number;
  readonly last: number;
  readonly frames: number;
  /** The path of its last frame, with commas between the digipeaters and a star on each used one. */
  readonly via: string;
}

/** The stations that were heard last, in memory, by {@link heardKey}. */
export class HeardTable extends RecentMap<string, Heard> {
  /** Counts a frame, and gives the station's entry. */
  add(call: string, port: string, time: number, via: string = ""): Heard {
    const key = heardKey({ call, port });
    const { first = time, frames = 0 } = this.get(key) ?? {};
    const entry = { call, port, first, last: time, frames: frames + 1, via };
    this.set(key, entry);
    return entry;
  }

  /** In the order in which they were heard, the latest first. */
  get latest(): Heard[] {
    return [...this.values()].reverse();
  }
}

export function heardKey({ call, port }: Pick<Heard, "call" | "port">): string {
  return `${call} ${port}`;
}

/**
 * The order of every heard list that is read by time. A time in the future was recorded before the
 * clock was set back, so that entry is older than all the others.
 */
export function latestFirst(now: number): (a: Heard, b: Heard) => number {
  const isFuture = ({ last }: Heard): number => Number(last > now + MIN_CLOCK_JUMP_MS);
  return (a, b) =>
    isFuture(a) - isFuture(b) || b.last - a.last || (heardKey(a) < heardKey(b) ? -1 : 1);
}

/** A heard station as it is written in JSON. */
export function heardRecord({ call, port, first, last, frames, via }: Heard): object {
  const times = { first: new Date(first), last: new Date(last) };
  return { call, port, ...times, frames, via: via.split(",").filter(Boolean) };
}

import { isoTime } from "./sighting.ts";
import type { StationSummary } from "./views.ts";

export const MAX_STATIONS = 4096;

interface Entry {
  readonly call: string;
  readonly port: string;
  frames: number;
  direct: number;
  bytes: number;
  first: number | undefined;
  last: number | undefined;
  /** When it was heard last, counted in frames. */
  turn: number;
}

/** Who sends how much on each port. */
export class Stations {
  forgotten = 0;
  readonly #entries = new Map<string, Entry>();
  #turn = 0;

  add(port: string, call: string, length: number, direct: boolean, time: number | undefined): void {
    const key = `${call}>${port}`;
    let entry = this.#entries.get(key);
    if (!entry) {
      if (this.#entries.size >= MAX_STATIONS) this.#makeRoom();
      entry = { call, port, frames: 0, direct: 0, bytes: 0, first: time, last: time, turn: 0 };
      this.#entries.set(key, entry);
    }
    entry.frames++;
    entry.direct += Number(direct);
    entry.bytes += length;
    entry.turn = this.#turn++;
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
    const oldest = [...this.#entries].sort(([, a], [, b]) => a.turn - b.turn);
    for (const [key] of oldest.slice(0, MAX_STATIONS / 4)) this.#entries.delete(key);
    this.forgotten += MAX_STATIONS / 4;
  }
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Timer } from "../core/clock.ts";
import { Database, type DatabaseFormat } from "../core/database.ts";
import { RecentMap } from "../core/recent_map.ts";
import type { Address } from "../frame/address.ts";
import type { Frame } from "../frame/frame.ts";
import { isReceived } from "../frame/matchers.ts";
import type { Port } from "../station/port.ts";
import type { Station } from "../station/station.ts";
import type { Subscription } from "../station/subscription.ts";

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

/** How long news of a new station, and of a known one, is gathered before it is written. */
const [NEW_DELAY, KNOWN_DELAY] = [5000, 60_000];

const GENERIC = /^(WIDE|TRACE|RELAY)\d?$/;

const FILE = "heard.db";
const FORMAT: DatabaseFormat = {
  name: "heard list",
  applicationId: 0x61784844,
  migrations: [
    `CREATE TABLE heard (
       call TEXT, port TEXT, first INTEGER, last INTEGER, frames INTEGER, via TEXT,
       PRIMARY KEY (call, port)
     ) WITHOUT ROWID`,
  ],
};
/** Counts are added, so that stations which share a data folder do not undo each other's. */
const SAVE = `INSERT INTO heard VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
  SET last = excluded.last, frames = frames + excluded.frames, via = excluded.via`;
const TRIM = `DELETE FROM heard WHERE (call, port) IN
  (SELECT call, port FROM heard ORDER BY last DESC LIMIT -1 OFFSET ?)`;
const FIND = "SELECT * FROM heard WHERE call = ? AND port = ?";
const LATEST = "SELECT * FROM heard WHERE port = coalesce(?, port) ORDER BY last DESC LIMIT ?";
const TRIM_PORT = `DELETE FROM heard WHERE (call, port) IN
  (SELECT call, port FROM heard WHERE port = ? ORDER BY last DESC LIMIT -1 OFFSET ?)`;

/** The heard list of a data folder, the latest first. Its station may be running. */
export function readHeard(folder: string): Heard[] {
  const path = join(folder, FILE);
  if (!existsSync(path)) return [];
  using database = new Database(path, FORMAT, { readOnly: true });
  return database.all<Heard>("SELECT * FROM heard ORDER BY last DESC, call, port");
}

const lists = new WeakMap<Station, HeardList>();

/** The list that a running station keeps in its data folder, if it keeps one. */
export function heardListOf(station: Station): HeardList | undefined {
  return lists.get(station);
}

/** Records the last `size` stations that a station has heard, in its data folder. */
export class HeardList {
  readonly #station: Station;
  readonly #size: number;
  readonly #onError: (error: unknown) => void;
  readonly #database: Database;
  readonly #unsaved: RecentMap<string, Heard>;
  readonly #subscription: Subscription;
  #timer: Timer | undefined;
  #saveAt = Infinity;

  constructor(
    station: Station,
    size: number,
    onError: (error: unknown) => void,
    { inMemory = false }: { inMemory?: boolean } = {},
  ) {
    this.#station = station;
    this.#size = size;
    this.#onError = onError;
    const folder = inMemory ? undefined : station.data;
    this.#database = new Database(folder && join(folder, FILE), FORMAT);
    this.#unsaved = new RecentMap(size);
    this.#subscription = station.router.on(isReceived, (frame, port) => this.#take(frame, port));
    if (!inMemory) lists.set(station, this);
  }

  /** Up to `count` stations as they are now, saved or not, the latest first. */
  latest(count: number, port?: string): Heard[] {
    const saved = this.#database.all<Heard>(LATEST, port ?? null, count)
      .filter((each) => !this.#unsaved.has(keyOf(each)));
    const fresh = [...this.#unsaved.values()].reverse()
      .filter((each) => each.port === (port ?? each.port)).slice(0, count)
      .map((each) => {
        const before = this.#database.get<Heard>(FIND, each.call, each.port);
        return before
          ? { ...each, first: before.first, frames: before.frames + each.frames }
          : each;
      });
    const shown = new Map<string, number>();
    return [...fresh, ...saved].filter(({ port }) => {
      const place = shown.get(port) ?? 0;
      shown.set(port, place + 1);
      return place < (this.#station.ports.get(port)?.settings.heardsize ?? Infinity);
    }).slice(0, Math.min(count, this.#size));
  }

  close(): void {
    if (lists.get(this.#station) === this) lists.delete(this.#station);
    this.#subscription.close();
    this.#timer?.cancel();
    if (this.#unsaved.size > 0) this.#save();
    this.#database.close();
  }

  #take({ src, via }: Frame, port: Port): void {
    const { heard, heardsize } = port.settings;
    if (heardsize === 0) return;
    const digipeater = via.findLast(({ repeated }) => repeated)?.address;
    if (heard.includes(digipeater ? "repeated" : "direct")) {
      const path = via.map(({ address, repeated }) => `${address}${repeated ? "*" : ""}`);
      this.#add(src, port, path.join());
    }
    // A spent WIDE2 names no station, but the address before it does.
    const heardItself = via.findLast(({ address, repeated }) =>
      repeated && !GENERIC.test(address.call)
    );
    if (heardItself && heard.includes("digipeaters")) this.#add(heardItself.address, port, "");
  }

  #add(station: Address, { name: port, call: own }: Port, via: string): void {
    // Noise decodes to illegal addresses, and a digipeater brings our own frames back.
    if (!station.legal || own?.equals(station)) return;
    const [call, last] = [`${station}`, this.#station.clock.wallTime()];
    const key = keyOf({ call, port });
    const before = this.#unsaved.get(key);
    const frames = (before?.frames ?? 0) + 1;
    this.#unsaved.set(key, { call, port, first: before?.first ?? last, last, frames, via });
    const known = before ?? this.#database.get(FIND, call, port);
    this.#saveWithin(known ? KNOWN_DELAY : NEW_DELAY);
  }

  #saveWithin(delay: number): void {
    const { clock } = this.#station;
    if (clock.now() + delay >= this.#saveAt) return;
    this.#saveAt = clock.now() + delay;
    this.#timer?.cancel();
    this.#timer = clock.after(delay, () => this.#save());
  }

  /** What cannot be written now is kept for the next time. */
  #save(): void {
    this.#saveAt = Infinity;
    try {
      this.#database.transaction(() => {
        for (const { call, port, first, last, frames, via } of this.#unsaved.values()) {
          this.#database.run(SAVE, call, port, first, last, frames, via);
        }
        for (const { name, settings: { heardsize } } of this.#station.ports.values()) {
          if (heardsize !== undefined) this.#database.run(TRIM_PORT, name, heardsize);
        }
        this.#database.run(TRIM, this.#size);
      });
      this.#unsaved.clear();
    } catch (error) {
      this.#onError(error);
    }
  }
}

function keyOf({ call, port }: Pick<Heard, "call" | "port">): string {
  return `${call} ${port}`;
}

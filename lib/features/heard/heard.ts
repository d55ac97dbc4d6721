import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Timer } from "../../base/clock.ts";
import { MIN_CLOCK_JUMP_MS } from "../../base/clock_jumps.ts";
import { Database, type DatabaseFormat } from "../../base/database.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { BestEffortDatabase, type DatabaseReporter } from "../../base/best_effort_database.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isReceived } from "../../ax25/frame/matchers.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";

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
/** A time that has yet to come was written before the clock was set back, and so is old. */
const NEWEST_FIRST = `ORDER BY last > ?1 + ${MIN_CLOCK_JUMP_MS}, last DESC`;
const OF_PORT = `FROM heard WHERE port = coalesce(?2, port) ${NEWEST_FIRST}`;
const TRIM = `DELETE FROM heard WHERE (call, port) IN
  (SELECT call, port ${OF_PORT} LIMIT -1 OFFSET ?3)`;
const FIND = "SELECT * FROM heard WHERE call = ? AND port = ?";
const LATEST = `SELECT * ${OF_PORT} LIMIT ?3`;

/** The heard list of a data folder, the latest first. Its station may be running. */
export function readHeard(folder: string): Heard[] {
  const path = join(folder, FILE);
  if (!existsSync(path)) return [];
  using database = new Database(path, FORMAT, { readOnly: true });
  return database.all<Heard>("SELECT * FROM heard ORDER BY last DESC, call, port");
}

/** Records the last `size` stations that a station has heard, in its data folder. */
export class HeardList {
  readonly #station: Station;
  readonly #size: number;
  readonly #database: BestEffortDatabase;
  readonly #unsaved: RecentMap<string, Heard>;
  readonly #subscription: Subscription;
  readonly #registration: Disposable | undefined;
  #timer: Timer | undefined;
  #saveAt = Infinity;
  #failing = false;

  constructor(
    station: Station,
    size: number,
    tell: DatabaseReporter,
    { inMemory = false }: { inMemory?: boolean } = {},
  ) {
    this.#station = station;
    this.#size = size;
    const folder = inMemory ? undefined : station.data;
    this.#database = new BestEffortDatabase(folder && join(folder, FILE), FORMAT, tell);
    this.#unsaved = new RecentMap(size);
    this.#subscription = station.router.on(isReceived, (frame, port) => this.#take(frame, port));
    this.#registration = inMemory ? undefined : station.services.add(this);
  }

  /** Up to `count` stations as they are now, saved or not, the latest first. */
  latest(count: number, port?: string): Heard[] {
    const time = this.#station.clock.wallTime();
    const rows = this.#database.read((file) => file.all<Heard>(LATEST, time, port ?? null, count));
    const saved = (rows ?? []).filter((each) => !this.#unsaved.has(keyOf(each)));
    const fresh = [...this.#unsaved.values()].reverse()
      .filter((each) => each.port === (port ?? each.port)).slice(0, count)
      .map((each) => {
        const before = this.#saved(each.call, each.port);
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
    this.#registration?.[Symbol.dispose]();
    this.#subscription.close();
    if (this.#unsaved.size > 0) this.#save();
    this.#timer?.cancel();
    this.#database.close();
  }

  #take({ src, via }: Frame, port: Port): void {
    const { heard, heardsize } = port.settings;
    if (heardsize === 0) return;
    const digipeater = via.findLast(({ repeated }) => repeated)?.address;
    if (heard.includes(digipeater ? "repeated" : "direct")) {
      const path = via.map(formatHop);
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
    const known = before ?? this.#saved(call, port);
    this.#saveWithin(known || this.#failing ? KNOWN_DELAY : NEW_DELAY);
  }

  #saved(call: string, port: string): Heard | undefined {
    return this.#database.read((file) => file.get<Heard>(FIND, call, port));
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
    const { clock, ports } = this.#station;
    this.#timer?.cancel();
    this.#saveAt = Infinity;
    this.#failing = !this.#database.write((file) => {
      for (const { call, port, first, last, frames, via } of this.#unsaved.values()) {
        file.run(SAVE, call, port, first, last, frames, via);
      }
      for (const { name, settings: { heardsize } } of ports.values()) {
        if (heardsize !== undefined) file.run(TRIM, clock.wallTime(), name, heardsize);
      }
      file.run(TRIM, clock.wallTime(), null, this.#size);
    });
    if (this.#failing) this.#saveWithin(KNOWN_DELAY);
    else this.#unsaved.clear();
  }
}

function keyOf({ call, port }: Pick<Heard, "call" | "port">): string {
  return `${call} ${port}`;
}

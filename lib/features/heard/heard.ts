import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isReceived } from "../../ax25/frame/matchers.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { BestEffortDatabase, type DatabaseReporter } from "../../base/best_effort_database.ts";
import type { Timer } from "../../base/clock.ts";
import { MIN_CLOCK_JUMP_MS } from "../../base/clock_jumps.ts";
import { Database, type DatabaseFormat } from "../../base/database.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import { type Heard, heardKey, HeardTable, latestFirst } from "./table.ts";

/** Writes are batched to spare flash memory. A new station is saved sooner than a known one. */
const NEW_SAVE_DELAY_MS = 5000;
const KNOWN_SAVE_DELAY_MS = 60_000;

const GENERIC_DIGIPEATER = /^(WIDE|TRACE|RELAY)\d?$/;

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
/** The same order as `latestFirst`, so that a limit keeps the right rows. */
const LATEST_FIRST = `ORDER BY last > ?1 + ${MIN_CLOCK_JUMP_MS}, last DESC, call, port`;
/** The second parameter is a JSON array of port names, or null for all ports. */
const OF_PORTS = `FROM heard WHERE ?2 IS NULL OR port IN (SELECT value FROM json_each(?2))
  ${LATEST_FIRST}`;
const TRIM = `DELETE FROM heard WHERE (call, port) IN
  (SELECT call, port ${OF_PORTS} LIMIT -1 OFFSET ?3)`;
const FIND = "SELECT * FROM heard WHERE call = ? AND port = ?";
const LATEST = `SELECT * ${OF_PORTS} LIMIT ?3`;

/** The heard list of a data folder, the latest first. Its station may be running. */
export function readHeard(folder: string, now: number = Date.now()): Heard[] {
  const path = join(folder, FILE);
  if (!existsSync(path)) return [];
  using database = new Database(path, FORMAT, { readOnly: true });
  return database.all<Heard>(LATEST, now, null, -1);
}

/** Records the last `size` stations that a station has heard, in its data folder. */
export class HeardList {
  readonly #station: Station;
  readonly #size: number;
  readonly #database: BestEffortDatabase;
  readonly #unsaved: HeardTable;
  readonly #subscription: Subscription;
  readonly #registration: Disposable | undefined;
  #timer: Timer | undefined;
  #saveAt = Infinity;
  #failing = false;

  constructor(
    station: Station,
    size: number,
    report: DatabaseReporter,
    { inMemory = false }: { inMemory?: boolean } = {},
  ) {
    this.#station = station;
    this.#size = size;
    const folder = inMemory ? undefined : station.data;
    this.#database = new BestEffortDatabase(folder && join(folder, FILE), FORMAT, report);
    this.#unsaved = new HeardTable(size);
    this.#subscription = station.router.on(isReceived, (frame, port) => this.#take(frame, port));
    this.#registration = inMemory ? undefined : station.services.add(this);
  }

  /** Up to `count` stations, saved or not, the latest first. `ports` defaults to all. */
  latest(count: number, ports?: readonly string[]): Heard[] {
    if (count === 0) return [];
    const now = this.#station.clock.wallTime();
    const unsaved = this.#unsaved.latest.filter(({ port }) => ports?.includes(port) ?? true);
    const [chosen, limit] = [ports ? JSON.stringify(ports) : null, count + unsaved.length];
    const rows = this.#database.read((file) => file.all<Heard>(LATEST, now, chosen, limit)) ?? [];
    const saved = rows.filter((each) => !this.#unsaved.has(heardKey(each)));
    const fresh = unsaved.sort(latestFirst(now)).slice(0, count).map((each) => {
      const before = this.#saved(each.call, each.port);
      return before ? { ...each, first: before.first, frames: before.frames + each.frames } : each;
    });
    const shown = new Map<string, number>();
    return [...fresh, ...saved].sort(latestFirst(now)).filter(({ port }) => {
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
    // A used-up WIDE2 is no callsign; the digipeater that sent the frame is named before it.
    const transmitter = via.findLast(({ address, repeated }) =>
      repeated && !GENERIC_DIGIPEATER.test(address.call)
    );
    if (transmitter && heard.includes("digipeaters")) this.#add(transmitter.address, port, "");
  }

  #add(station: Address, { name: port, call: own }: Port, via: string): void {
    // Noise decodes to illegal addresses, and a digipeater brings our own frames back.
    if (!station.legal || own?.equals(station)) return;
    const { call, frames } = this.#unsaved.add(
      `${station}`,
      port,
      this.#station.clock.wallTime(),
      via,
    );
    const known = frames > 1 || this.#saved(call, port);
    this.#saveWithin(known || this.#failing ? KNOWN_SAVE_DELAY_MS : NEW_SAVE_DELAY_MS);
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
        if (heardsize !== undefined) {
          file.run(TRIM, clock.wallTime(), JSON.stringify([name]), heardsize);
        }
      }
      file.run(TRIM, clock.wallTime(), null, this.#size);
    });
    if (this.#failing) this.#saveWithin(KNOWN_SAVE_DELAY_MS);
    else this.#unsaved.clear();
  }
}

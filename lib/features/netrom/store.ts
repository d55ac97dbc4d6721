import { join } from "node:path";
import type { Database, DatabaseFormat } from "../../base/database.ts";
import { AxError } from "../../base/errors.ts";
import { BestEffortDatabase, type DatabaseReporter } from "../../base/best_effort_database.ts";
import { Address } from "../../ax25/frame/address.ts";
import { ageingInterval } from "../../protocols/netrom/broadcaster.ts";
import type { RoutingPort } from "../../protocols/netrom/neighbour.ts";
import type { RoutingTable } from "../../protocols/netrom/table.ts";
import { lockNeighbour } from "./locks.ts";

const FORMAT: DatabaseFormat = {
  name: "NET/ROM table",
  applicationId: 0x61784e52,
  migrations: [
    `CREATE TABLE neighbours (
       node TEXT, port TEXT, call TEXT, quality INTEGER, via TEXT,
       PRIMARY KEY (node, port, call)
     ) WITHOUT ROWID;
     CREATE TABLE routes (
       node TEXT, port TEXT, call TEXT, neighbour TEXT, alias TEXT, quality INTEGER,
       count INTEGER, locked INTEGER, saved INTEGER,
       PRIMARY KEY (node, port, call, neighbour)
     ) WITHOUT ROWID`,
  ],
};

const UNREAD_MESSAGE =
  "netrom.db could not be read at the start, and has a table; restart ax to use it";

type NeighbourRow = Record<"call" | "via", string> & { quality: number | null };
type RouteRow =
  & Record<"call" | "neighbour" | "alias", string>
  & Record<"quality" | "count" | "locked" | "saved", number>;

/**
 * Keeps what broadcasts and the sysop have put in a table, port by port. Nodes that share a data
 * folder have their own rows. INP3 routes and those from the settings are not saved.
 */
export class TableStore {
  readonly #database: BestEffortDatabase;
  readonly #node: string;
  /** The ports whose rows could not be read. Saving would wipe out the sysop's locks in them. */
  readonly #unread = new Set<string>();

  constructor(folder: string, node: Address, report: DatabaseReporter) {
    this.#database = new BestEffortDatabase(join(folder, "netrom.db"), FORMAT, report);
    this.#node = `${node}`;
  }

  /** Routes have aged meanwhile, but each gets one interval in which to be heard again. */
  restore(table: RoutingTable, port: RoutingPort, time: number): void {
    this.#unread.add(port.name);
    this.#database.read((database) => {
      this.#restore(database, table, port, time);
      this.#unread.delete(port.name);
    });
  }

  /** False means that the write failed. */
  save(table: RoutingTable, ports: readonly RoutingPort[], time: number): boolean {
    const saved = this.#database.write((database) => this.#save(database, table, ports, time));
    if (saved) ports.forEach(({ name }) => this.#unread.delete(name));
    return saved;
  }

  close(): void {
    this.#database.close();
  }

  #restore(database: Database, table: RoutingTable, port: RoutingPort, time: number): void {
    const rows = <Row>(from: string): Row[] =>
      database.all(`SELECT * FROM ${from} WHERE node = ? AND port = ?`, this.#node, port.name);
    for (const { call, quality, via } of rows<NeighbourRow>("neighbours")) {
      const options = { port: port.name, call, quality: quality ?? undefined };
      lockNeighbour(table, port, { ...options, via: via.split(",").filter(Boolean) }, "sysop");
    }
    for (const row of rows<RouteRow>("routes")) {
      const neighbour = table.addNeighbour(port, Address.parse(row.neighbour));
      if (!neighbour) continue;
      const missed = Math.max(0, Math.floor((time - row.saved) / ageingInterval(port)));
      const count = row.locked ? row.count : Math.max(1, row.count - missed);
      const lock = row.locked ? "sysop" : undefined;
      table.put(Address.parse(row.call), row.alias, {
        neighbour,
        quality: row.quality,
        count,
        lock,
      });
    }
  }

  #save(
    database: Database,
    table: RoutingTable,
    ports: readonly RoutingPort[],
    time: number,
  ): void {
    const node = this.#node;
    for (const { name } of ports) {
      for (const from of ["neighbours", "routes"]) {
        const sql = `DELETE FROM ${from} WHERE node = ? AND port = ?`;
        if (database.run(sql, node, name).changes > 0 && this.#unread.has(name)) {
          throw new AxError(UNREAD_MESSAGE);
        }
      }
    }
    for (const { port, call, lock, lockedQuality = null, via } of table.neighbours) {
      if (lock !== "sysop" || !ports.includes(port)) continue;
      const row = [node, port.name, `${call}`, lockedQuality, via.join()];
      database.run("INSERT INTO neighbours VALUES (?, ?, ?, ?, ?)", ...row);
    }
    for (const [call, { alias, routes }] of table.destinations) {
      for (const { neighbour: { port, call: through }, quality, count, lock } of routes) {
        if (lock === "settings" || !ports.includes(port)) continue;
        const row = [node, port.name, call, `${through}`, alias, quality, count, lock ? 1 : 0];
        database.run("INSERT INTO routes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", ...row, time);
      }
    }
  }
}

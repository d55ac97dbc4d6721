import { mkdirSync, mkdtempSync, rmdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { pathToFileURL } from "node:url";
import { AxError, codeOf, fileError } from "./errors.ts";

/** What a database holds. */
export interface DatabaseFormat {
  /** What to call it in messages, such as `mailbox`. */
  readonly name: string;
  /** Marks the file as ours: a positive 32-bit number that no other format has. */
  readonly applicationId: number;
  /** The SQL that leads from each format version to the next. The first starts from nothing. */
  readonly migrations: readonly string[];
}

/** How long to wait for another program's commit, in milliseconds. It blocks the event loop. */
const LOCK_WAIT_MS = 1000;

/** One SQLite file for one concern. A change is on the disk when its call returns. */
export class Database implements Disposable {
  readonly #label: string;
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Opens a file and brings its format up to date, or makes it. With no path it is in memory. */
  constructor(
    path: string | undefined,
    format: DatabaseFormat,
    { readOnly = false }: { readOnly?: boolean } = {},
  ) {
    this.#label = path ?? `the ${format.name}`;
    if (path !== undefined) checkPath(path, readOnly);
    this.#sqlite = this.#explained(() => connect(path, readOnly));
    try {
      this.#explained(() => this.#prepare(format, readOnly));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  run(sql: string, ...values: SQLInputValue[]): { changes: number; lastInsertRowid: number } {
    const result = this.#explained(() => this.#statement(sql).run(...values));
    return { changes: Number(result.changes), lastInsertRowid: Number(result.lastInsertRowid) };
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.#explained(() => this.#statement(sql).all(...values)) as Row[];
  }

  /** Commits all that `work` does, or none of it if it throws. */
  transaction<T>(work: () => T): T {
    this.run("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.run("COMMIT");
      return result;
    } finally {
      if (this.#sqlite.isTransaction) this.run("ROLLBACK");
    }
  }

  close(): void {
    if (this.#sqlite.isOpen) this.#sqlite.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #prepare(format: DatabaseFormat, readOnly: boolean): void {
    const { name, applicationId, migrations } = format;
    // Nothing is written until the file is known to be ours, and sound.
    const version = this.#version(format);
    if (this.get<{ quick_check: string }>("PRAGMA quick_check(1)")?.quick_check !== "ok") {
      throw new AxError(`${this.#label} ${DAMAGED}`);
    }
    if (readOnly) {
      if (version === migrations.length) return;
      throw new AxError(`${this.#label} is in an older format; run its ${name} once to update it`);
    }
    this.#sqlite.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
    // This writes even when nothing is new, so that a file that cannot be written fails now.
    this.transaction(() => {
      for (const sql of migrations.slice(this.#version(format))) this.#sqlite.exec(sql);
      this.#sqlite.exec(`PRAGMA application_id = ${applicationId}`);
      this.#sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
    });
  }

  #version({ name, applicationId, migrations }: DatabaseFormat): number {
    const [{ id, version, tables }] = this.all<Record<string, number>>(
      `SELECT application_id AS id, user_version AS version,
         (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_application_id, pragma_user_version`,
    );
    if (id === 0 && version === 0 && tables === 0) return 0;
    if (id !== applicationId) {
      throw new AxError(`${this.#label} is not a ${name} of ax; move it, or use another folder`);
    }
    if (version <= migrations.length) return version;
    throw new AxError(
      `${this.#label} has format ${version}, and this ax knows ${migrations.length}; upgrade ax`,
    );
  }

  #statement(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#sqlite.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #explained<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw explainSqlite(error, this.#label);
    }
  }
}

function checkPath(path: string, readOnly: boolean): void {
  try {
    if (readOnly) statSync(path);
    else mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError(readOnly ? "read" : "write", path, error);
  }
}

function connect(path: string | undefined, readOnly: boolean): DatabaseSync {
  if (path === undefined) return new DatabaseSync(":memory:");
  // SQLite would take a relative path that starts with `file:` for a URL.
  const sqlite = new DatabaseSync(resolve(path), { readOnly });
  try {
    sqlite.exec(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}; PRAGMA schema_version`);
    return sqlite;
  } catch (error) {
    sqlite.close();
    // Even a reader makes files beside the database, which a full or read-only disk refuses. It can
    // do without them where no commit waits in the write-ahead log.
    if (!readOnly || statSync(`${path}-wal`, { throwIfNoEntry: false })?.size) throw error;
    return new DatabaseSync(`${pathToFileURL(path)}?immutable=1`, { readOnly });
  }
}

const DAMAGED = "is damaged, or is no database; restore a copy, or move it away to start afresh";
const READ_ONLY = "is on a read-only file system; make that writable, or use another data folder";

/** By SQLite's primary result code. */
const SQLITE_PROBLEMS: Readonly<Record<number, string>> = {
  5: "is locked by another program; end that one",
  8: "is read-only; let this user write to it and to its folder",
  10: "could not be read or written; check the disk, which may be full",
  11: DAMAGED,
  13: "cannot grow, because the disk is full; make room",
  14: "cannot be opened; check that this user may use it and its folder",
  26: DAMAGED,
};

/** Result codes by their messages. Deno gives no code when opening or `exec` fails. */
const SQLITE_CODES: Readonly<Record<string, number>> = {
  "database is locked": 5,
  "attempt to write a readonly database": 8,
  "disk I/O error": 10,
  "database disk image is malformed": 11,
  "malformed database schema": 11,
  "database or disk is full": 13,
  "unable to open database": 14,
  "file is not a database": 26,
};

/** One of SQLite's errors about the file, in plain words. Others stay as they are. */
function explainSqlite(cause: unknown, file: string): unknown {
  const problem = cause instanceof Error && SQLITE_PROBLEMS[resultCodeOf(cause) & 0xff];
  if (!problem) return cause;
  const blamesAccess = problem === SQLITE_PROBLEMS[8] || problem === SQLITE_PROBLEMS[14];
  return new AxError(`${file} ${blamesAccess && isMountedReadOnly(file) ? READ_ONLY : problem}`, {
    cause,
  });
}

/** Neither SQLite nor Deno's `access` tells this from a lack of permission. */
function isMountedReadOnly(file: string): boolean {
  try {
    rmdirSync(mkdtempSync(join(dirname(file), ".ax-")));
    return false;
  } catch (error) {
    return codeOf(error) === "EROFS";
  }
}

function resultCodeOf(error: Error): number {
  if ("errcode" in error) return Number(error.errcode);
  return Object.entries(SQLITE_CODES).find(([text]) => error.message.startsWith(text))?.[1] ?? 0;
}

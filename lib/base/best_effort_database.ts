import { Database, type DatabaseFormat } from "./database.ts";
import { messageOf } from "./errors.ts";

/** Takes a line about a database: with the error when it fails, and without when it recovers. */
export type DatabaseReporter = (message: string, error?: unknown) => void;

/**
 * A database that a station can run without, so failures are never thrown. Each is reported once,
 * and each write tries again. A file that cannot be written is still read.
 */
export class BestEffortDatabase {
  readonly #path: string | undefined;
  readonly #format: DatabaseFormat;
  readonly #report: DatabaseReporter;
  /** The problems that were reported since the last write that worked. */
  readonly #reported = new Set<string>();
  #database: Database | undefined;
  #writable = false;

  constructor(path: string | undefined, format: DatabaseFormat, report: DatabaseReporter) {
    this.#path = path;
    this.#format = format;
    this.#report = report;
    this.#attempt("is not being saved", () => this.#open());
  }

  /** Gives what `work` does, or nothing if the file cannot be read. */
  read<T>(work: (database: Database) => T): T | undefined {
    const database = this.#database;
    return database && this.#attempt("cannot be read", () => work(database));
  }

  /** Commits all that `work` does or none of it, and says which. */
  write(work: (database: Database) => void): boolean {
    const done = this.#attempt("is not being saved", () => {
      const database = this.#open();
      database.transaction(() => work(database));
      return true;
    }) ?? false;
    if (done && this.#reported.size > 0) {
      this.#reported.clear();
      this.#report(`the ${this.#format.name} is being saved again`);
    }
    return done;
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #open(): Database {
    if (this.#database && this.#writable) return this.#database;
    this.close();
    try {
      this.#database = new Database(this.#path, this.#format);
      this.#writable = true;
      return this.#database;
    } catch (error) {
      try {
        this.#database = new Database(this.#path, this.#format, { readOnly: true });
      } catch { /* The first failure names the cause. */ }
      throw error;
    }
  }

  #attempt<T>(outcome: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const problem = messageOf(error);
      if (!this.#reported.has(problem)) {
        this.#reported.add(problem);
        this.#report(`the ${this.#format.name} ${outcome}: ${problem}`, error);
      }
      return undefined;
    }
  }
}

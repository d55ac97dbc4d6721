import { Database, type DatabaseFormat } from "../../base/database.ts";

/** A message that has not been stored yet. Callsigns have no SSID. */
export interface Draft {
  readonly sender: string;
  /** A callsign, or a bulletin's topic. */
  readonly recipient: string;
  readonly kind: "private" | "bulletin";
  readonly subject: string;
  /** Lines, each ended by LF. */
  readonly body: string;
  /** Milliseconds since 1970. */
  readonly time: number;
}

export interface Header extends Omit<Draft, "body"> {
  readonly id: number;
  readonly size: number;
  /** 1 once its recipient has read it. */
  readonly seen: number;
}

export type Message = Header & Draft;

const FORMAT: DatabaseFormat = {
  name: "mailbox",
  applicationId: 0x61784d42, // "axMB"
  migrations: [
    `CREATE TABLE messages (
       id INTEGER PRIMARY KEY AUTOINCREMENT,
       kind TEXT NOT NULL,
       sender TEXT NOT NULL,
       recipient TEXT NOT NULL,
       time INTEGER NOT NULL,
       seen INTEGER NOT NULL DEFAULT 0,
       subject TEXT NOT NULL,
       body TEXT NOT NULL
     ) STRICT;
     CREATE INDEX by_sender ON messages (sender);
     CREATE INDEX by_recipient ON messages (recipient, kind, seen);
     CREATE INDEX by_time ON messages (time);`,
  ],
};

const HEADER = "id, kind, sender, recipient, time, seen, subject, octet_length(body) AS size";
const TO_USER = "(kind = 'private' AND recipient = ?1)";
/** The unary plus stops SQLite from using the `by_time` index. */
const UNEXPIRED = "+time >= ?2";
const VISIBLE = `(kind = 'bulletin' OR sender = ?1 OR ${TO_USER})`;
const LISTINGS = { all: VISIBLE, mine: TO_USER, bulletins: "kind = 'bulletin'" } as const;
/** How many headers one query fetches. */
const PAGE_SIZE = 50;

export type Listing = keyof typeof LISTINGS;

/** SQLite's text ends at a NUL, which BPQ sends to keep a quiet circuit alive. */
function withoutNul(text: string): string {
  return text.replaceAll("\0", "");
}

/**
 * The mailbox's database. Each query takes the user, and leaves out other people's private mail.
 */
export class MailStore {
  readonly #database: Database;
  #oldestShown = Number.MIN_SAFE_INTEGER;

  /** With no path, the mail is kept in memory. */
  constructor(path: string | undefined) {
    this.#database = new Database(path, FORMAT);
  }

  /** Commits a message and gives its number, unless `check` throws. */
  add({ kind, sender, recipient, time, subject, body }: Draft, check: () => void): number {
    return this.#database.transaction(() => {
      check();
      return this.#database.run(
        "INSERT INTO messages (kind, sender, recipient, time, subject, body) VALUES (?,?,?,?,?,?)",
        ...[kind, sender, recipient, time, withoutNul(subject), withoutNul(body)],
      ).lastInsertRowid;
    });
  }

  /** The newest first, from message `from` down. */
  *list(
    user: string,
    listing: Listing,
    from: number = Number.MAX_SAFE_INTEGER,
  ): Generator<Header, void> {
    const sql = `SELECT ${HEADER} FROM messages WHERE ${LISTINGS[listing]} AND ${UNEXPIRED}
                 AND id <= ?3 ORDER BY id DESC LIMIT ${PAGE_SIZE}`;
    while (true) {
      const page = this.#database.all<Header>(sql, user, this.#oldestShown, from);
      yield* page;
      if (page.length < PAGE_SIZE) return;
      from = page[PAGE_SIZE - 1].id - 1;
    }
  }

  find(user: string, id: number): Message | undefined {
    const sql =
      `SELECT ${HEADER}, body FROM messages WHERE ${VISIBLE} AND ${UNEXPIRED} AND id = ?3`;
    return this.#database.get(sql, user, this.#oldestShown, id);
  }

  markSeen(user: string, id: number): void {
    const sql = `UPDATE messages SET seen = 1 WHERE ${TO_USER} AND id = ?2 AND seen = 0`;
    this.#database.run(sql, user, id);
  }

  /** Removes a message from or to the user, or any for the sysop, and tells whether it did. */
  kill(user: string, id: number, sysop: boolean): boolean {
    const sql = `DELETE FROM messages WHERE ${UNEXPIRED} AND id = ?3
                 AND (?4 OR sender = ?1 OR ${TO_USER})`;
    return this.#database.run(sql, user, this.#oldestShown, id, Number(sysop)).changes > 0;
  }

  /** From now on, older mail is neither shown nor counted. */
  hideBefore(time: number): void {
    this.#oldestShown = time;
  }

  /** Erases the hidden mail, if the file holds at least `threshold` messages with it. */
  eraseHidden(threshold: number = 0): void {
    const sql = "DELETE FROM messages WHERE time < ? AND (SELECT count(*) FROM messages) >= ?";
    this.#database.run(sql, this.#oldestShown, threshold);
  }

  /** Gives a new date to the mail that is dated after `limit`. */
  redateAfter(limit: number, time: number): void {
    this.#database.run("UPDATE messages SET time = ? WHERE time > ?", time, limit);
  }

  /** The time of the message that came last. */
  lastTime(): number | undefined {
    return this.#database.get<Header>("SELECT time FROM messages ORDER BY id DESC LIMIT 1")?.time;
  }

  countUnread(user: string): number {
    return this.#count(`${TO_USER} AND seen = 0`, user);
  }

  countFrom(user: string): number {
    return this.#count("sender = ?1", user);
  }

  countAll(): number {
    return this.#count("true");
  }

  close(): void {
    this.#database.close();
  }

  #count(condition: string, user: string = ""): number {
    const sql = `SELECT count(*) AS count FROM messages WHERE ${condition} AND ${UNEXPIRED}`;
    return this.#database.all<{ count: number }>(sql, user, this.#oldestShown)[0].count;
  }
}

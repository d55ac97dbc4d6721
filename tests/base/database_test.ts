import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Database } from "../../lib/base/database.ts";
import { tempFolder } from "../support/temp.ts";

const V1 = { name: "log", applicationId: 7, migrations: ["CREATE TABLE notes (text TEXT)"] };
const V2 = { ...V1, migrations: [...V1.migrations, "ALTER TABLE notes ADD stars DEFAULT 3"] };
const ADD = "INSERT INTO notes (text) VALUES (?)";
const notes = (database: Database) =>
  database.all<object>("SELECT * FROM notes").map((row) => ({ ...row }));

function made(path: string, format = V1) {
  using database = new Database(path, format);
  database.run(ADD, "kept");
  return path;
}

Deno.test("an older file is brought up to date, wholly or not at all", () => {
  using folder = tempFolder();
  const path = made(folder.file("a/b/log.db"));
  assert.throws(() => new Database(path, V2, { readOnly: true }), /older format/);
  assert.throws(() => new Database(path, { ...V2, migrations: [...V2.migrations, "NONSENSE"] }));
  using database = new Database(path, V2);
  assert.deepEqual(notes(database), [{ text: "kept", stars: 3 }]);
  assert.deepEqual({ ...database.get<object>("PRAGMA synchronous") }, { synchronous: 2 });
});

Deno.test("a file that is newer, foreign or damaged is named, and left as it was", () => {
  using folder = tempFolder();
  using foreign = new DatabaseSync(folder.file("foreign.db"));
  foreign.exec("CREATE TABLE theirs (x)");
  const cut = made(folder.file("cut.db"));
  Deno.truncateSync(cut, 1000);
  const cases: [string, RegExp][] = [
    [made(folder.file("newer.db"), V2), /newer.db has format 2, and this ax knows 1; upgrade ax/],
    [made(folder.file("other.db"), { ...V1, applicationId: 8 }), /other.db is not a log of ax/],
    [folder.file("foreign.db"), /foreign.db is not a log of ax/],
    [folder.file("text.db", "words ".repeat(100)), /text.db is damaged/],
    [cut, /cut.db is damaged/],
  ];
  for (const [path, message] of cases) {
    const before = Deno.readFileSync(path);
    assert.throws(() => new Database(path, V1), { name: "AxError", message });
    assert.deepEqual(Deno.readFileSync(path), before);
  }
  assert.throws(() => new Database(folder.path, V1), /cannot be opened/);
  assert.throws(() => new Database(`${cut}/log.db`, V1), /cannot write/);
});

Deno.test("a reader sees commits beside a writer, and neither writes nor makes a file", () => {
  using folder = tempFolder();
  const path = folder.file("log.db");
  assert.throws(() => new Database(path, V1, { readOnly: true }), /no such file/);
  using writer = new Database(path, V1);
  using reader = new Database(path, V1, { readOnly: true });
  writer.transaction(() => {
    writer.run(ADD, "one");
    assert.deepEqual(notes(reader), []);
    assert.throws(() => new Database(path, V1), /log.db is locked by another program/);
  });
  assert.deepEqual(notes(reader), [{ text: "one" }]);
  assert.throws(() => reader.run(ADD, "two"), /log.db is read-only/);
});

Deno.test("a full disk is named, and undoes the whole transaction", () => {
  using database = new Database(undefined, V1);
  database.get("PRAGMA max_page_count = 4");
  const fill = () => ["small", "x".repeat(100_000)].forEach((text) => database.run(ADD, text));
  assert.throws(() => database.transaction(fill), /the disk is full/);
  database.transaction(() => database.run(ADD, "after"));
  assert.deepEqual(notes(database), [{ text: "after" }]);
});

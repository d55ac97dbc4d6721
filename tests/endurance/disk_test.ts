import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { copyFixtures, DATABASES, type Disk, nodeAndUser, testWithDisk } from "./support.ts";

const contents = (folder: string) =>
  DATABASES.map((name) => Deno.readFileSync(`${folder}/${name}`));

testWithDisk(
  "a disk that fills up is named, and the station goes on until it has room",
  async (disk) => {
    copyFixtures(disk.outside);
    await using it = await nodeAndUser(disk.path, `log: ${disk.path}/ax.log\napps: [mailbox]`);
    await using serve = disk.startAx(it.serve);
    await serve.shows(/mailbox answers/);
    const send = (subject: string) => it.ask(`S N1CALL ${subject}\nText\n/EX`, /saved\..*\n/);
    // Its last page has room for a part of a line.
    Deno.writeTextFileSync(`${disk.outside}/ax.log`, `${"-".repeat(4080)}\n`);
    disk.fill();
    assert.match(await send("Refused"), /Not saved\. The mailbox cannot store mail now/);
    assert.match(await it.ask("K 1", /killed\..*\n/), /Not killed\. The mailbox cannot be changed/);
    assert.match(await it.ask("R 1", /ladder/), /Saturday at ten/);
    await serve.shows(/refused: \S+mailbox.db cannot grow, because the disk is full; make room/);
    await serve.shows(/the heard list is not being saved: \S+heard.db .* the disk is full/);
    assert.equal(serve.stderr.match(/cannot write \S+ax.log: the disk is full/g)?.length, 1);

    disk.makeRoom();
    assert.match(await send("Taken"), /Message 5 saved/);
    serve.kill("SIGTERM");
    assert.equal(await serve.exited, 0);
    assert.match(serve.stderr, /the heard list is being saved again/);
    const log = Deno.readTextFileSync(`${disk.outside}/ax.log`);
    assert.match(log, /^-+\n\S{24} lines that could not be written here: \d+\n/);
    await using heard = disk.startAx(["heard", "--data", disk.path]);
    await heard.exited;
    assert.match(heard.stdout, /N2CALL .*\nN1CALL .*\nN2CALL-9 /);
  },
);

const SPOILT: Record<string, [(disk: Disk) => unknown, RegExp]> = {
  "full": [(disk) => disk.fill(), /\.db .*disk.* full/],
  "read-only": [(disk) => disk.makeReadOnly(), /\.db is on a read-only file system/],
};

for (const [state, [spoil, cause]] of Object.entries(SPOILT)) {
  testWithDisk(
    `on a ${state} disk a node starts with what it had, and a mailbox says why not`,
    async (disk) => {
      copyFixtures(disk.outside);
      const before = contents(disk.outside);
      await spoil(disk);
      await using it = await nodeAndUser(disk.path, "apps: [node, mailbox]");
      await using mailbox = disk.startAx(it.serve);
      assert.equal(await mailbox.exited, 1);
      assert.match(mailbox.stderr.trimEnd().split("\n").at(-1)!, RegExp(`mailbox${cause.source}`));

      await using node = disk.startAx([...it.serve, "--app", "node"]);
      await using heard = disk.startAx(["heard", "--data", disk.path]);
      await node.shows(/node answers/);
      assert.match(await it.ask("N\nMH\nI", /runs ax/), /BBS:N0BBS-1[^]*N2CALL [^]*N1CALL /);
      node.kill("SIGTERM");
      assert.deepEqual([await node.exited, await heard.exited], [0, 0], heard.stderr);
      for (const name of ["heard", "netrom"]) {
        const told = RegExp(`is not being saved: \\S+${name}${cause.source}`, "g");
        assert.equal(node.stderr.match(told)?.length, 1, node.stderr);
      }
      assert.match(heard.stdout, /N1CALL/);
      assert.deepEqual(contents(disk.outside), before);
    },
  );
}

const HARM: Record<string, [(path: string) => void, RegExp]> = {
  damaged: [
    (path) => Deno.writeFileSync(path, Deno.readFileSync(path).fill(0x55, 4096, 4200)),
    /\.db is damaged/,
  ],
  newer: [(path) => {
    using database = new DatabaseSync(path);
    database.exec("PRAGMA user_version = 99");
  }, /\.db has format 99, and this ax knows \d+; upgrade ax/],
};

for (const [state, [harm, cause]] of Object.entries(HARM)) {
  Deno.test(`${state} databases are named and left alone, and only the mailbox's is fatal`, async () => {
    using data = tempFolder();
    copyFixtures(data.path);
    for (const name of DATABASES) harm(data.file(name));
    const before = contents(data.path);
    await using it = await nodeAndUser(data.path, "apps: [node, mailbox]");
    const [mailbox, heard] = await Promise.all([ax(it.serve), ax(["heard", "--data", data.path])]);
    assert.deepEqual([mailbox.code, heard.code], [1, 1]);
    assert.match(mailbox.stderr, RegExp(`mailbox${cause.source}`));
    assert.match(heard.stderr, cause);

    await using node = startAx([...it.serve, "--app", "node"]);
    await node.shows(/node answers/);
    assert.match(await it.ask("MH\nI", /runs ax/), /N2CALL /);
    node.kill("SIGTERM");
    assert.equal(await node.exited, 0);
    for (const name of ["heard", "netrom"]) {
      assert.equal(node.stderr.match(RegExp(name + cause.source, "g"))?.length, 1, node.stderr);
    }
    assert.deepEqual(contents(data.path), before);
  });
}

testWithDisk("a recording that fills the disk ends with its last whole frame", async (disk) => {
  await using it = await nodeAndUser(disk.path, "");
  const names = ["air.pcapng", "air.geojson"];
  await using stack = new AsyncDisposableStack();
  const monitors = names.map((name) =>
    stack.use(disk.startAx(["monitor", it.url, "--write", `${disk.path}/${name}`]))
  );
  for (const monitor of monitors) await monitor.shows(/listening/);
  disk.fill();
  for (let i = 0; i < 100; i++) await it.user.sendUI("APRS", `!4903.50N/07201.75W-Frame ${i}`);
  for (const monitor of monitors) {
    assert.equal(await monitor.exited, 1);
    assert.match(monitor.stderr, /cannot write \S+: the disk is full\n$/);
  }
  const [capture, map] = names.map((name) => Deno.readFileSync(`${disk.outside}/${name}`));
  const { code, stdout, stderr } = await ax(["decode", "-f", "json"], { input: capture });
  assert.deepEqual([code, stderr], [0, ""]);
  const shown = monitors.map(({ stdout }) => stdout.match(/Frame/g)?.length);
  assert.deepEqual([
    jsonLines(stdout).length,
    JSON.parse(new TextDecoder().decode(map)).features.length,
  ], shown);
});

Deno.test("a saved table that could not be read at the start is never written over", async () => {
  using data = tempFolder();
  const [path, clock, log] = [
    data.file("netrom.db", "words ".repeat(99)),
    new VirtualClock(),
    [] as string[],
  ];
  const station = await Station.open({
    call: "N0CALL-1",
    data: data.path,
    clock,
    ports: { vhf: "loop:?quality=150" },
    onEvent: ({ message }) => log.push(message),
  });
  copyFixtures(data.path);
  station.netrom!.lockNeighbour({ port: "vhf", call: "N0NEW" });
  await clock.run(() => station.close());
  assert.match(log.join("\n"), /is damaged.*\n.*restart ax to use it$/);
  using database = new DatabaseSync(path);
  assert.deepEqual(database.prepare("SELECT call FROM neighbours").all().map(({ call }) => call), [
    "N0FAR-1",
  ]);
});

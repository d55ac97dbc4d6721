import assert from "node:assert/strict";
import { EventLog } from "../../lib/features/log/event_log.ts";
import { readHeard } from "../../lib/features/heard/heard.ts";
import { tempFolder } from "../support/temp.ts";
import { site } from "./support.ts";

const VHF = "ports: { vhf: 'air:a' }\n";
const MINUTE = 60_000;

Deno.test("beacons keep their schedule through a reload, and stop when taken out", async () => {
  const beacons = `id: false\nbeacons: [{ every: 30m, text: Hello, to: BEACON, via: [WIDE1-1] }]`;
  await using it = await site(VHF + beacons);
  await it.during(() => it.sim.sleep(20 * MINUTE));
  assert.deepEqual(it.heard, ["N0BBS>BEACON,WIDE1-1:Hello"]);
  await it.reload(`${VHF}${beacons}\napps: [echo]`);
  await it.during(() => it.sim.sleep(2 * MINUTE));
  assert.equal(it.heard.length, 1);
  await it.during(() => it.sim.sleep(53 * MINUTE));
  assert.equal(it.heard.length, 3);
  await it.reload(`${VHF}id: false`);
  await it.during(() => it.sim.sleep(120 * MINUTE));
  assert.equal(it.heard.length, 3);
});

Deno.test("the ID goes out only after a transmission, and at the end if it is owed", async () => {
  await using it = await site(`${VHF}alias: HILL\napps: [info]`);
  const ids = () => it.heard.filter((line) => line === "N0BBS>ID:N0BBS/HILL").length;
  const call = async () => await (await it.user.connect("HILL")).closed;
  await it.during(async () => {
    await it.user.sendUI("CQ", "anyone?");
    await it.sim.sleep(60 * MINUTE);
    assert.equal(ids(), 0);
    await call();
    await it.sim.sleep(9 * MINUTE);
    assert.equal(ids(), 0);
    await it.sim.sleep(60 * MINUTE);
    assert.equal(ids(), 1);
    await call();
    await it.sim.sleep(MINUTE);
  });
  await it.restart();
  await it.during(() => it.sim.sleep(MINUTE));
  assert.equal(ids(), 2);
});

Deno.test("the alias reaches the app at the station's address, and obeys its rules", async () => {
  const exec = "{ use: exec, command: cat, rules: [{ from: N0CALL, deny: true }] }";
  await using it = await site(`${VHF}alias: HILL\napps: [{ use: info, text: Hi }, echo]`);
  assert.equal(await it.during(async () => (await it.user.connect("HILL")).readLine()), "Hi");
  await it.during(() => it.sim.sleep(MINUTE));
  await it.reload(`${VHF}alias: HILL\napps: [${exec}]`);
  await assert.rejects(it.during(() => it.user.connect("HILL")), { reason: "refused" });
});

Deno.test("an app that a port hides is neither reached by the alias nor listed", async () => {
  await using it = await site(
    "ports: { vhf: { url: 'air:a', apps: [info] } }\nalias: HILL\napps: [echo, info]",
  );
  await it.during(async () => {
    await assert.rejects(it.user.connect("HILL"), { reason: "refused" });
    const lines = await Array.fromAsync((await it.user.connect("N0BBS-1")).lines());
    assert.deepEqual(lines, ["This is N0BBS.", "N0BBS-1   info"]);
  });
});

Deno.test("the heard list outlasts a restart, and keeps only the latest", async () => {
  await using it = await site(`${VHF}heard: { size: 2 }`);
  const hear = (...calls: string[]) =>
    it.during(async () => {
      for (const call of calls) {
        await it.user.sendUI("CQ", "hi", { call });
        await it.sim.sleep(10_000);
      }
    });
  const list = () => readHeard(it.folder.path).map(({ call, frames }) => `${call} ${frames}`);
  await hear("N1CALL", "N2CALL", "N2CALL");
  await it.restart();
  assert.deepEqual(list(), ["N2CALL 2", "N1CALL 1"]);
  await hear("N2CALL", "N3CALL");
  assert.deepEqual(list(), ["N3CALL 1", "N2CALL 3"]);
});

Deno.test("a port limits its users, and the connections of each", async () => {
  await using it = await site("ports: { vhf: 'air:a?users=3&peruser=2' }\napps: [echo]");
  const call = (call: string) => it.user.connect("N0BBS", { call });
  await it.during(async () => {
    const first = await call("N0CALL-1");
    await call("N0CALL-2");
    await assert.rejects(call("N0CALL-3"), { reason: "refused" });
    await call("N1CALL");
    await assert.rejects(call("N2CALL"), { reason: "refused" });
    await first.close();
    await call("N2CALL");
  });
});

Deno.test("connections are logged with their times", async () => {
  await using it = await site(`${VHF}log: logs/ax.log\napps: [echo]`);
  await it.during(async () => await (await it.user.connect("N0BBS")).close());
  const lines = Deno.readTextFileSync(it.folder.file("logs/ax.log")).trimEnd().split("\n");
  assert.deepEqual(lines.map((line) => line.replace(/^\d{4}-[\d-]+T[\d:.]+Z /, "TIME ")), [
    "TIME vhf: N0CALL connected to N0BBS",
    "TIME vhf: N0BBS disconnected from N0CALL: it hung up",
  ]);
});

Deno.test("a log keeps each event to one line, and starts afresh when it is long", () => {
  using folder = tempFolder();
  const path = folder.file("ax.log");
  const log = new EventLog(path);
  Deno.truncateSync(path, 4 * 1024 * 1024);
  log.write(0, "a\nb\x1b");
  assert.equal(Deno.readTextFileSync(path), "1970-01-01T00:00:00.000Z a<0x0a>b<0x1b>\n");
  assert.equal(Deno.statSync(`${path}.1`).size, 4 * 1024 * 1024);
  assert.throws(() => new EventLog(folder.path), /cannot write/);
});

Deno.test("a beacon for all ports leaves a transmitter once for each callsign", async () => {
  const ports = `ports: { a: "air:a", b: "air:b?txport=a", c: "air:c?txport=a&call=N0CLUB" }`;
  await using it = await site(`${ports}\nid: false\nbeacons: [{ every: 30m, text: Hello }]`);
  await it.during(() => it.sim.sleep(20 * MINUTE));
  assert.deepEqual(it.heard.toSorted(), ["N0BBS>ID:Hello", "N0CLUB>ID:Hello"]);
});

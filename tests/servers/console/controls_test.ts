import assert from "node:assert/strict";
import type { Connection } from "@ax25/ax";
import { echo } from "../../../lib/features/echo/echo.ts";
import { node } from "../../../lib/features/node/node.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import type { Controls } from "../../../lib/servers/console/controls.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { until } from "../../support/until.ts";
import { startRig } from "./rig.ts";

type Rig = Awaited<ReturnType<typeof startRig>>;

function bothWays(name: string, body: (controls: Controls, rig: Rig) => Promise<void>) {
  for (const way of ["in process", "attached"]) {
    Deno.test(`${way}, ${name}`, async () => {
      await using rig = await startRig();
      await body(way === "attached" ? await rig.attach() : rig.local, rig);
    });
  }
}

bothWays("a connection carries 150 kB each way, from its own callsign", async (controls, rig) => {
  const data = payload(150_000);
  const theirs = Promise.withResolvers<Uint8Array>();
  rig.peer.listen(async (caller) => {
    assert.equal(`${caller.remote}`, "N0CALL-7");
    await caller.write(data);
    theirs.resolve(await readBytes(caller));
  });
  const link = await controls.connect({ dest: "N0BBS", call: "N0CALL-7" });
  assert.deepEqual(await readBytes(link, data.length), data);
  await link.write(data);
  const { links } = await controls.view();
  assert.deepEqual(links.map(({ local, remote }) => [local, remote]), [["N0CALL-7", "N0BBS"]]);
  await link.close();
  assert.deepEqual(await theirs.promise, data);
  assert.equal(await link.closed, "local");
  assert.equal(link.stats.delivered, data.length);
  assert.equal(link.stats.link?.modulo, 128);
});

bothWays("a refusal is told, and a call can be given up", async (controls, { station, peer }) => {
  peer.listen(() => {}, { accept: () => false });
  await assert.rejects(controls.connect({ dest: "N0BBS" }), /N0BBS refused the connection/);
  const sent = () => station.ports.get("radio")!.stats.sent.frames;
  const [before, stop] = [sent(), new AbortController()];
  const call = controls.connect({ dest: "N0GONE" }, stop);
  await until(() => sent() > before);
  stop.abort();
  await assert.rejects(call, { name: "AbortError" });
});

bothWays("the station's apps are called as the sysop, by any name", async (controls, rig) => {
  const greet = (caller: Connection) => caller.writeLine(`${caller.remote} ${caller.sysop}`);
  rig.station.addApp(greet, { name: "greeter", ssid: 4, alias: "HELLO" });
  for (const dest of ["greeter", "hello", "N0CALL-4"]) {
    const link = await controls.connect({ dest });
    assert.equal(await link.readLine(), "N0CALL true");
    assert.equal(await link.closed, "remote");
  }
  assert.equal(rig.station.ports.get("radio")!.stats.sent.frames, 0);
});

bothWays("calls are taken until that is ended", async (controls, { peer, station }) => {
  const taken = Promise.withResolvers<Connection>();
  const answering = await controls.answer("N0CALL-2", taken.resolve);
  const caller = await peer.connect("N0CALL-2");
  await caller.writeLine("Anyone there?");
  const link = await taken.promise;
  assert.deepEqual([`${link.remote}`, link.incoming], ["N0BBS", true]);
  assert.equal(await link.readLine(), "Anyone there?");
  await caller.close();
  answering.close();
  station.addApp(echo, { ssid: 3 });
  await assert.rejects(controls.answer("N0CALL-3", () => {}), /app echo listens on N0CALL-3/);
  await controls.answer("N0CALL-2", () => {});
});

bothWays("a watcher gets earlier events, and frames both ways", async (controls, rig) => {
  rig.events.add({ type: "notice", message: "earlier" });
  const seen: string[] = [];
  using _watch = await controls.watch({
    packet: ({ frame, dir, port }) => seen.push(`${port} ${dir} ${frame}`),
    event: ({ message }) => seen.push(message),
  });
  await rig.peer.sendUI("ID", "Here");
  await until(() => seen.length === 2);
  await controls.sendUI({ dest: "CQ", via: "WIDE1-1" }, toBytes("Hello"));
  await until(() => seen.length === 3);
  assert.deepEqual(seen, ["earlier", "radio rx N0BBS>ID:Here", "radio tx N0CALL>CQ,WIDE1-1:Hello"]);
});

bothWays("a user of the node is listed, and can be dropped", async (controls, rig) => {
  rig.station.addApp(node);
  const caller = await rig.peer.connect("N0CALL");
  await until(async () => (await controls.view()).sessions.length === 1);
  const [{ id, user }] = (await controls.view()).sessions;
  assert.equal(user, "N0BBS");
  await assert.rejects(controls.drop(id + 1), /no user number/);
  await controls.drop(id);
  assert.equal(await caller.closed, "remote");
});

bothWays("callers of any app are listed, and a callsign drops them all", async (controls, rig) => {
  rig.station.addApp(echo);
  const links = [
    await rig.peer.connect("N0CALL"),
    await rig.peer.connect("N0CALL", { call: "N0BBS-2" }),
  ];
  const own = await controls.connect({ dest: "echo" });
  const rows = async () =>
    (await controls.view()).sessions.map(({ user, from, to }) => [user, from.type, to]);
  const app = { type: "app", name: "echo" };
  assert.deepEqual(await rows(), [
    ["N0BBS", "link", app],
    ["N0BBS-2", "link", app],
    ["N0CALL", "host", app],
  ]);
  await assert.rejects(controls.drop("N0NONE"), /no user N0NONE/);
  assert.equal(await controls.drop("n0bbs"), 2);
  for (const link of links) assert.equal(await link.closed, "remote");
  assert.equal(await controls.drop(3), 1);
  await own.closed;
  assert.deepEqual(await rows(), []);
});

import assert from "node:assert/strict";
import { type Connection, type IncomingCall, isSent, type Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { decodePacket, type NetRomPacket } from "../../../lib/protocols/netrom/packet.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { meshTest } from "./mesh.ts";

function nextCaller(station: Station) {
  return new Promise<Connection>((resolve) =>
    station.listen((caller) => (resolve(caller), caller.closed))
  );
}

function sentBy(station: Station) {
  const packets: NetRomPacket[] = [];
  station.router.on(isSent, ({ type, info }) => type === "I" && packets.push(decodePacket(info)!));
  return packets;
}

meshTest(
  "a user reaches a distant node by its alias, under their own call and never as sysop",
  async (mesh) => {
    await mesh.chain(3, {}, { sysop: true, greeting: "For users of this port" });
    const called = nextCaller(mesh.nodes[2]);
    const near = await mesh.nodes[0].connect("node2", { call: "N0USER-3" });
    const far = await called;
    assert.deepEqual(
      [`${far.remote}`, `${far.local}`, far.port, far.sysop, `${near.remote}`],
      ["N0USER-3", "N2N-1", "to1", false, "N2N-1"],
    );
    const [{ connection, node, alias, user }] = mesh.netrom(2).circuits;
    assert.deepEqual([connection === far, `${node}`, alias, `${user}`], [
      true,
      "N0N-1",
      "NODE0",
      "N0USER-3",
    ]);
    await far.writeLine("Hello");
    assert.equal(await near.readLine(), "Hello");
    await near.close();
    assert.deepEqual([await near.closed, await far.closed], ["local", "remote"]);
    assert.deepEqual([mesh.netrom(0).circuits, mesh.netrom(2).circuits], [[], []]);
    assert.equal(mesh.netrom(1).stats.forwarded, 6);
  },
);

meshTest(
  "an app with an alias and a quality is a node of its own, and answers links too",
  async (mesh) => {
    await mesh.add();
    await mesh.add();
    const app = mesh.nodes[1].addApp(echo, { alias: "MIRROR", quality: 128 });
    await mesh.join(0, 1);
    const { call, routes } = await mesh.netrom(0).waitFor("MIRROR");
    assert.deepEqual([`${call}`, routes[0].quality, `${app.addresses.get("to0")}`], [
      "N1N-2",
      100,
      "N1N-2",
    ]);
    for (const port of [undefined, "to1"]) {
      await using mirror = await mesh.nodes[0].connect("MIRROR", { port });
      await mirror.writeLine("Hi");
      assert.deepEqual([await mirror.readLine(), mesh.netrom(0).circuits.length], [
        "Hi",
        port ? 0 : 1,
      ]);
    }
    assert.throws(() => mesh.nodes[1].addApp(echo, { quality: 9 }), /has a quality but no alias/);
    assert.throws(() => mesh.nodes[1].addApp(echo, { alias: "mirror" }), /both want MIRROR/);
    assert.throws(
      () => mesh.nodes[1].addApp(echo, { alias: "X", quality: 9, ssid: 1 }),
      /another ssid/,
    );
  },
);

meshTest("a service number leads to the app that has it", async (mesh) => {
  await mesh.chain(2);
  for (const options of [{ name: "node" }, { name: "mailbox" }, { name: "web", service: 300 }]) {
    mesh.nodes[1].addApp((caller, { name }) => caller.writeLine(name), options);
  }
  const answer = async (service: number) =>
    (await mesh.netrom(0).connect("NODE1", { service })).readLine();
  assert.deepEqual(await Promise.all([0, 23, 2, 300].map(answer)), [
    "node",
    "node",
    "mailbox",
    "web",
  ]);
  await assert.rejects(answer(7), { reason: "refused" });
});

meshTest(
  "a circuit is refused by the hooks and rules that refuse a link, and by the cap",
  async (mesh) => {
    await mesh.chain(2, { netrom: { maxcircuits: 2 } }, { exclude: ["N0BAD"], peruser: 1 });
    const connect = (call: string) => mesh.nodes[0].connect("NODE1", { call });
    await assert.rejects(connect("N0EARL"), { reason: "refused" });
    const asked: IncomingCall[] = [];
    mesh.nodes[1].addApp(echo, {
      accept: (call) => (asked.push(call), call.remote.call !== "N0NO"),
    });
    await connect("N0ONE");
    assert.equal(`${asked[0].node}`, "N0N-1");
    for (const call of ["N0BAD", "N0NO", "N0ONE-2"]) {
      await assert.rejects(connect(call), { reason: "refused" });
    }
    await connect("N0TWO");
    await assert.rejects(connect("N0MORE"), /raise maxcircuits/);
    await assert.rejects(mesh.netrom(0).connect("NOSUCH"), /no node named "NOSUCH" is known/);
  },
);

meshTest("a reader that stops chokes the writer, and later gets everything", async (mesh) => {
  await mesh.chain(3);
  const [called, sent] = [nextCaller(mesh.nodes[2]), payload(120_000)];
  const near = await mesh.nodes[0].connect("NODE2");
  const done = near.write(sent).then(() => near.close());
  await mesh.clock.advance("1h");
  const far = await called;
  assert(far.stats.received < 40_000 && near.state === "connected");
  assert.deepEqual(await readBytes(far), sent);
  await done;
});

meshTest("a long write is cut into fragments that fit the port", async (mesh) => {
  await mesh.chain(2, {}, { paclen: 120 });
  const [called, packets] = [nextCaller(mesh.nodes[1]), sentBy(mesh.nodes[0])];
  await using near = await mesh.nodes[0].connect("NODE1");
  await near.write(payload(250));
  assert.deepEqual(await readBytes(await called, 250), payload(250));
  assert.deepEqual(
    packets.flatMap((each) => each.type === "info" ? [[each.data.length, each.more]] : []),
    [[100, true], [100, true], [50, undefined]],
  );
});

meshTest("a quiet circuit stands for hours, and ends once the far node has gone", async (mesh) => {
  const wires = await mesh.chain(3);
  const called = nextCaller(mesh.nodes[2]);
  const near = await mesh.nodes[0].connect("NODE2");
  await mesh.clock.advance("3h");
  assert.deepEqual([near.state, (await called).stats.received], ["connected", 0]);
  wires[1].loss = 1;
  assert.deepEqual([await near.closed, await (await called).closed], ["lost", "lost"]);
});

meshTest("a node that has restarted resets the circuits that it no longer knows", async (mesh) => {
  const wires = await mesh.chain(3);
  mesh.nodes[2].addApp(echo);
  const near = await mesh.nodes[0].connect("NODE2");
  wires[1].loss = 1;
  await mesh.nodes[2].close();
  await mesh.nodes[1].removePort("to2");
  await mesh.add({}, 2);
  await mesh.join(1, 2);
  await mesh.netrom(1).waitFor("NODE2");
  await mesh.netrom(2).waitFor("NODE1");
  const start = mesh.clock.now();
  await near.writeLine("Still there?");
  assert.equal(await near.closed, "lost");
  assert(mesh.clock.now() - start < 5000);
});

meshTest("a call that is given up leaves no circuit at either end", async (mesh) => {
  await mesh.chain(3);
  const [called, stop] = [nextCaller(mesh.nodes[2]), new AbortController()];
  mesh.clock.after(100, () => stop.abort());
  await assert.rejects(mesh.nodes[0].connect("NODE2", stop), { name: "AbortError" });
  assert.equal(await (await called).closed, "reset");
});

meshTest(
  "closing a station delivers what its circuits hold, and idle ones are hung up",
  async (mesh) => {
    await mesh.chain(2, { netrom: { idle: "10m" } });
    const called = nextCaller(mesh.nodes[1]);
    const idler = await mesh.nodes[0].connect("NODE1");
    await called;
    assert.equal(await idler.closed, "idle");
    const heard = Promise.withResolvers<Uint8Array>();
    mesh.nodes[0].listen((caller) => readBytes(caller).then(heard.resolve, heard.reject));
    await (await mesh.nodes[1].connect("NODE0")).write(payload(3000));
    await mesh.nodes[1].close();
    assert.deepEqual(await heard.promise, payload(3000));
  },
);

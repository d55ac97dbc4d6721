import assert from "node:assert/strict";
import { Address, createFrame, hasDest, isSent, type Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { decodeBroadcast, encodeBroadcast } from "../../../lib/protocols/netrom/broadcast.ts";
import { encodePacket } from "../../../lib/protocols/netrom/packet.ts";
import { tempFolder } from "../../support/temp.ts";
import { type Mesh, meshTest } from "./mesh.ts";

/** Node 0, and `count` stations beside it that send what a test tells them to. */
async function withStrangers(mesh: Mesh, count: number, options = {}, settings = {}) {
  await mesh.add(options);
  for (let i = 1; i <= count; i++) {
    await mesh.add({ netrom: false });
    await mesh.join(0, i, settings, {});
  }
}

/** Has a station broadcast entries of a call, a quality and perhaps its best neighbour. */
async function advertise(mesh: Mesh, from: number, ...entries: [string, number, string?][]) {
  const nodes = entries.map(([call, quality, neighbour = call]) => ({
    call: Address.parse(call),
    alias: `A${call}`.slice(0, 6),
    neighbour: Address.parse(neighbour),
    quality,
  }));
  const info = encodeBroadcast({ type: "nodes", alias: `NODE${from}`, nodes });
  await mesh.nodes[from].sendUI("NODES", info, { pid: 0xcf });
  await mesh.clock.advance("1s");
}

function broadcastsOf(station: Station) {
  const sent: { at: number; type: string; calls: string[] }[] = [];
  station.router.on(
    (frame, port, dir) => isSent(frame, port, dir) && hasDest("NODES")(frame, port, dir),
    ({ info }) => {
      const broadcast = decodeBroadcast(info)!;
      const calls = broadcast.type === "nodes" ? broadcast.nodes.map(({ call }) => `${call}`) : [];
      sent.push({ at: Math.round(station.clock.now() / 1000), type: broadcast.type, calls });
    },
  );
  return sent;
}

const routes = (mesh: Mesh, name: string) =>
  mesh.netrom(0).node(name)?.routes.map(({ neighbour, quality }) => `${neighbour} ${quality}`);
const known = (mesh: Mesh) => mesh.netrom(0).nodes.map(({ call }) => `${call}`);

meshTest(
  "a broadcast is derated by the link, and loops and poor routes are left out",
  async (mesh) => {
    await withStrangers(mesh, 1, {}, { quality: 192, minquality: 50 });
    await advertise(mesh, 1, ["FAR", 200], ["POOR", 60], ["LOOP", 200, "N0N-1"], ["N0N-1", 200]);
    assert.deepEqual(known(mesh), ["FAR", "N1N-1"]);
    assert.deepEqual([routes(mesh, "afar"), routes(mesh, "NODE1")], [["N1N-1 150"], ["N1N-1 192"]]);
    await advertise(mesh, 1, ["FAR", 200, "N0N-1"]);
    assert.deepEqual(known(mesh), ["N1N-1"]);
  },
);

meshTest("a node keeps its three best routes", async (mesh) => {
  await withStrangers(mesh, 4, {}, { quality: 128 });
  for (const [i, quality] of [100, 240, 80, 200].entries()) {
    await advertise(mesh, i + 1, ["FAR", quality]);
  }
  assert.deepEqual(routes(mesh, "FAR"), ["N2N-1 120", "N4N-1 100", "N1N-1 50"]);
});

meshTest(
  "a route that is not heard again is first not advertised, and then dropped",
  async (mesh) => {
    await withStrangers(mesh, 1, {}, { nodesinterval: "10m", mintxquality: 100 });
    const sent = broadcastsOf(mesh.nodes[0]);
    await advertise(mesh, 1, ["FAR", 200], ["FAINT", 100]);
    await mesh.clock.advance("55m");
    assert.deepEqual(sent.map(({ at, type, calls }) => `${at} ${type} ${calls}`), [
      "2 nodes N1N-1,FAR",
      "2 poll ",
      ...[
        "602 nodes N1N-1,FAR",
        "1202 nodes N1N-1,FAR",
        "1802 nodes ",
        "2402 nodes ",
        "3002 nodes ",
      ],
    ]);
    assert.equal(mesh.netrom(0).node("FAR")?.routes[0].obsolescence, 1);
    await mesh.clock.advance("10m");
    assert.deepEqual([known(mesh), mesh.netrom(0).neighbours], [[], []]);
  },
);

meshTest("a long table is paced, and polls are answered once a minute at most", async (mesh) => {
  await withStrangers(mesh, 1, {}, { bitrate: 1200 });
  await advertise(mesh, 1);
  await mesh.clock.advance("97s");
  await advertise(
    mesh,
    1,
    ...Array.from({ length: 11 }, (_, i): [string, number] => [`F${i}`, 200]),
  );
  const sent = broadcastsOf(mesh.nodes[0]);
  for (let i = 0; i < 50; i++) {
    await mesh.nodes[1].sendUI("NODES", Uint8Array.of(0xfe), { pid: 0xcf });
    await mesh.clock.advance("1s");
  }
  await mesh.clock.advance("10m");
  assert.deepEqual(sent.map(({ at, calls }) => [at, calls.length]), [
    [101, 11],
    [109, 1],
    [161, 11],
    [169, 1],
  ]);
});

meshTest(
  "a full table gives up its worst nodes for better ones, and for no others",
  async (mesh) => {
    await withStrangers(mesh, 1, { netrom: { maxnodes: 3 } });
    await advertise(mesh, 1, ["C", 100], ["B", 150], ["D", 50], ["A", 200]);
    assert.deepEqual(known(mesh), ["A", "B", "N1N-1"]);
  },
);

meshTest("ports, neighbours and senders that are shut out teach nothing", async (mesh) => {
  await withStrangers(mesh, 4, {
    netrom: { neighbours: [{ port: "to1", call: "N1N-1", quality: 0 }] },
  });
  await mesh.nodes[0].ports.get("to2")!.configure({ exclude: ["N2N"] });
  await mesh.nodes[0].ports.get("to3")!.configure({ nodesinterval: "0" });
  await mesh.nodes[0].ports.get("to4")!.configure({ quality: 0 });
  for (const from of [1, 2, 3, 4]) await advertise(mesh, from, ["FAR", 200]);
  await mesh.nodes[0].ports.get("to4")!.configure({ quality: 99 });
  const info = encodeBroadcast({ type: "nodes", alias: "ECHO", nodes: [] });
  await mesh.nodes[4].ports.get("to0")!.send(
    createFrame({ src: "N9N", dest: "NODES", via: "N4N*", pid: 0xcf, info }),
  );
  await advertise(mesh, 4);
  assert.deepEqual(known(mesh), ["N4N-1"]);
});

meshTest("locked routes neither age nor change, and the sysop can drop them", async (mesh) => {
  const lock = { call: "FAR", alias: "far", port: "to1", neighbour: "N1N-1", quality: 77 };
  await withStrangers(mesh, 2, { netrom: { routes: [lock] } });
  const netrom = mesh.netrom(0);
  netrom.addRoute({
    ...lock,
    port: "to2",
    neighbour: Address.parse("N2N-1"),
    quality: 99,
    locked: true,
  });
  netrom.addRoute({ call: "BRIEF", port: "to2" });
  await advertise(mesh, 1, ["FAR", 200]);
  await mesh.clock.advance("1d");
  assert.deepEqual([known(mesh), routes(mesh, "FAR")], [["FAR"], ["N2N-1 99", "N1N-1 77"]]);
  await mesh.nodes[0].configure({ netrom: undefined });
  assert.deepEqual(routes(mesh, "FAR"), ["N2N-1 99"]);
  assert(!netrom.dropRoute("FAR", { port: "to1", neighbour: "N1N-1" }));
  assert(netrom.dropNeighbour("to2", "N2N-1") && !netrom.dropRoute("FAR"));
  assert.throws(() => netrom.addRoute({ ...lock, port: "hf" }), /no port named "hf" has NET.ROM/);
  assert.throws(() => netrom.addRoute({ ...lock, call: "N0N-1" }), /is this node/);
  assert.throws(() => netrom.addRoute({ ...lock, quality: 256 }), /quality: .* 0 to 255/);
});

meshTest("the table and the sysop's locks survive a restart", async (mesh) => {
  using data = tempFolder();
  await withStrangers(mesh, 1, { data: data.path });
  mesh.netrom(0).lockNeighbour({ port: "to1", call: "N1N-1", quality: 128, via: ["N0DIG"] });
  mesh.netrom(0).addRoute({ call: "KEPT", port: "to1", neighbour: "N1N-1", locked: true });
  await advertise(mesh, 1, ["FAR", 200]);
  const before = [mesh.netrom(0).nodes, mesh.netrom(0).neighbours];
  const restart = async (pause: string) => {
    await mesh.nodes[0].close();
    await mesh.nodes[1].removePort("to0");
    await mesh.clock.advance(pause);
    await mesh.add({ data: data.path }, 0);
    await mesh.join(0, 1);
  };
  await restart("1m");
  assert.deepEqual([mesh.netrom(0).nodes, mesh.netrom(0).neighbours], before);
  await restart("2d");
  assert.deepEqual([routes(mesh, "AFAR"), mesh.netrom(0).node("FAR")?.routes[0].obsolescence], [[
    "N1N-1 100",
  ], 1]);
  await mesh.nodes[0].close();
});

meshTest(
  "a call takes the next route when the first neighbour is silent, and fails with the last",
  async (mesh) => {
    const [first] = await mesh.chain(3);
    await mesh.add();
    const detour = await mesh.join(0, 3, { quality: 150 });
    await mesh.join(3, 2);
    await mesh.clock.advance("1h");
    mesh.nodes[2].addApp(echo);
    assert.deepEqual(mesh.path(0, 2), [0, 1, 2]);
    first.loss = 1;
    const start = mesh.clock.now();
    await (await mesh.nodes[0].connect("NODE2")).close();
    assert.deepEqual([mesh.path(0, 2), mesh.netrom(0).neighbours.map(({ state }) => state)], [[
      0,
      3,
      2,
    ], ["failed", "connected"]]);
    assert(mesh.clock.now() - start < 300_000);
    detour.loss = 1;
    await assert.rejects(mesh.nodes[0].connect("NODE2"), { reason: "no-answer" });
  },
);

meshTest(
  "a relay takes one from the time to live, and drops what has none left or no route",
  async (mesh) => {
    await mesh.chain(3);
    const sender = await mesh.add({ netrom: false });
    await mesh.join(3, 0);
    await advertise(mesh, 3);
    const link = sender.packetLink("N0N-1");
    const body = { type: "extension", family: 12, protocol: 12, data: Uint8Array.of(1) } as const;
    for (const [dest, ttl] of [["N2N-1", 3], ["N2N-1", 2], ["N2N-1", 1], ["NOWAY", 9]] as const) {
      link.sendPacket(
        0xcf,
        encodePacket({ src: sender.call!, dest: Address.parse(dest), ttl, ...body }),
      );
    }
    await mesh.clock.advance("1m");
    assert.deepEqual([0, 1, 2].map((i) => mesh.netrom(i).stats), [
      { sent: 0, received: 0, forwarded: 2, dropped: 2 },
      { sent: 0, received: 0, forwarded: 1, dropped: 1 },
      { sent: 0, received: 1, forwarded: 0, dropped: 0 },
    ]);
  },
);

meshTest("damaged packets and broadcasts do no harm", async (mesh) => {
  await mesh.chain(2);
  mesh.nodes[0].addApp(echo);
  const sender = await mesh.add({ netrom: false });
  await mesh.join(2, 0);
  await advertise(mesh, 2);
  const link = sender.packetLink("N0N-1");
  const [src, dest] = [sender.call!, mesh.nodes[0].call!];
  const byte = () => Math.floor(mesh.random() * 256);
  const call = {
    type: "connect",
    mine: { index: 1, id: 1 },
    window: 4,
    user: src,
    node: src,
  } as const;
  const request = encodePacket({ src, dest, ttl: 9, ...call });
  for (let i = 0; i < 1000; i++) {
    const packet = request.map((old, at) => mesh.random() < (at < 15 ? 0.02 : 0.3) ? byte() : old)
      .subarray(0, 10 + byte() % 50);
    if (i % 5 === 0) packet[0] = 0xff;
    if (i % 10 === 0) await sender.sendUI("NODES", packet, { pid: 0xcf });
    else link.sendPacket(0xcf, packet);
  }
  await mesh.clock.advance("1h");
  assert(mesh.netrom(0).stats.received > 100);
  assert.deepEqual(mesh.netrom(0).circuits, []);
  await using caller = await mesh.nodes[1].connect("NODE0");
  await caller.writeLine("Hi");
  assert.equal(await caller.readLine(), "Hi");
});

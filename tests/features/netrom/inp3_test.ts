import assert from "node:assert/strict";
import { echo } from "@ax25/ax/apps";
import { type Mesh, meshTest } from "./mesh.ts";

/** No broadcasts, so that every route is INP3's. */
const ONLY = { nodesinterval: "0", t3: "0" };

async function link(mesh: Mesh, a: number, b: number, far = {}) {
  const wire = await mesh.join(a, b, { ...ONLY, inp3: true }, { ...ONLY, ...far });
  mesh.netrom(a).lockNeighbour({ port: `to${b}`, call: `N${b}N-1` });
  return wire;
}

async function row(mesh: Mesh, length: number, last = {}) {
  const wires = [];
  for (let i = 0; i < length; i++) (await mesh.add()).addApp(echo);
  for (let i = 1; i < length; i++) {
    wires.push(await link(mesh, i - 1, i, i === length - 1 ? last : {}));
  }
  await mesh.clock.advance("30s");
  return wires;
}

const table = (mesh: Mesh, index: number) =>
  mesh.netrom(index).nodes.map(({ alias, routes: [{ hops }] }) => `${alias} ${hops}`);

meshTest("neighbours that are offered INP3 join in, and times and hops add up", async (mesh) => {
  await row(mesh, 4);
  assert.deepEqual(table(mesh, 3), ["NODE0 3", "NODE1 2", "NODE2 1"]);
  const [{ inp3, roundTrip = 0 }] = mesh.netrom(3).neighbours;
  const times = mesh.netrom(3).nodes.map(({ routes }) => routes[0].tripTime!);
  assert(inp3 && roundTrip >= 80 && Math.abs(times[2] - roundTrip / 2) <= 5);
  assert(times[0] >= times[1] + 40 && times[1] >= times[2] + 40);
  assert.equal(mesh.netrom(1).node("NODE0")?.routes.length, 1);
  await (await mesh.nodes[3].connect("NODE0")).close();
});

meshTest("a port takes no route beyond its limit on hops", async (mesh) => {
  await row(mesh, 4, { maxhops: 2 });
  assert.deepEqual(table(mesh, 3), ["NODE1 2", "NODE2 1"]);
});

meshTest("a port takes no route beyond its limit on trip time, even later", async (mesh) => {
  await row(mesh, 4);
  const { tripTime } = mesh.netrom(3).node("NODE1")!.routes[0];
  await mesh.nodes[3].ports.get("to2")!.configure({ maxtriptime: `${tripTime}ms` });
  await mesh.clock.advance("11m");
  assert.deepEqual(table(mesh, 3), ["NODE1 2", "NODE2 1"]);
});

meshTest("a port that declines INP3 still returns probes", async (mesh) => {
  await row(mesh, 2, { inp3: false });
  await mesh.clock.advance("1h");
  const [{ inp3, roundTrip, state }] = mesh.netrom(0).neighbours;
  assert.deepEqual([inp3, roundTrip! >= 80, state], [false, true, "connected"]);
  assert.deepEqual([table(mesh, 0), table(mesh, 1)], [[], []]);
});

meshTest("a node that leaves a ring is withdrawn everywhere within seconds", async (mesh) => {
  await row(mesh, 6);
  await link(mesh, 5, 1);
  await mesh.clock.advance("30s");
  assert.equal(table(mesh, 5)[0], "NODE0 2");
  await mesh.nodes[0].close();
  await mesh.clock.advance("15s");
  assert.deepEqual([1, 2, 3, 4, 5].filter((i) => mesh.netrom(i).node("NODE0")), []);
});

meshTest("probes find a link that has gone silent, and calls bring it back", async (mesh) => {
  const wires = await row(mesh, 3);
  wires[1].loss = 1;
  await mesh.clock.advance("8m");
  assert.deepEqual([table(mesh, 0), table(mesh, 2)], [["NODE1 1"], []]);
  wires[1].loss = 0;
  await mesh.clock.advance("10m");
  assert.deepEqual(table(mesh, 0), ["NODE1 1", "NODE2 2"]);
});

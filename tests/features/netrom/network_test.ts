import assert from "node:assert/strict";
import type { PortSettingsOptions } from "@ax25/ax";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { Mesh, type Wire } from "./mesh.ts";

const SIZE = 50;
const ALL = Array.from({ length: SIZE }, (_, i) => i);

/** A ring with ten chords at random, whose nodes start at different times. */
async function build(mesh: Mesh, settings: PortSettingsOptions) {
  const wires = new Map<string, Wire>();
  const pick = (count: number) => Math.floor(mesh.random() * count);
  const join = async (a: number, b: number) => {
    const wire = await mesh.join(a, b, { quality: 220 + pick(20), t3: "0", ...settings });
    wires.set(`${a} ${b}`, wire).set(`${b} ${a}`, wire);
    await mesh.clock.advance(`${pick(10_000)}ms`);
  };
  for (const _ of ALL) await mesh.add();
  for (const i of ALL) await join(i, (i + 1) % SIZE);
  while (wires.size < 2 * (SIZE + 10)) {
    const [a, b] = [pick(SIZE), pick(SIZE)];
    if (a !== b && !wires.has(`${a} ${b}`)) await join(a, b);
  }
  return wires;
}

/** The paths that end in a loop or a dead end, or that use a cut wire. */
function faults(mesh: Mesh, wires: Map<string, Wire>) {
  const isCut = (path: number[]) =>
    path.some((to, i) => wires.get(`${path[i - 1]} ${to}`)?.loss === 1);
  return ALL.flatMap((from) =>
    ALL.map((to) => mesh.path(from, to)).filter((path, to) => path.at(-1) !== to || isCut(path))
  );
}

/** A node that no way leads to from node 0 in fewer hops. */
function nodeAt(hops: number, wires: Map<string, Wire>) {
  let [near, edge] = [[0], [0]];
  for (let hop = 0; hop < hops; hop++) {
    const joined = (to: number) => edge.some((from) => wires.get(`${from} ${to}`)?.loss === 0);
    edge = ALL.filter((to) => !near.includes(to) && joined(to));
    near = [...near, ...edge];
  }
  return edge[0];
}

const KINDS = [
  { by: "broadcasts", settings: { nodesinterval: "10m" }, start: "3h", mending: "4h" },
  { by: "INP3", settings: { nodesinterval: "1d", inp3: true }, start: "1m", mending: "8m" },
];

for (const { by, settings, start, mending } of KINDS) {
  const seed = Number(Deno.env.get("AX_SEED") ?? 1);
  Deno.test(`50 nodes converge by ${by}, mend a cut, and carry a file over five lossy hops`, () =>
    new Mesh(seed).run(async (mesh) => {
      const wires = await build(mesh, settings);
      await mesh.clock.advance(start);
      assert.deepEqual(faults(mesh, wires), []);

      wires.get("0 1")!.loss = 1;
      assert(faults(mesh, wires).length > 20);
      await mesh.clock.advance(mending);
      assert.deepEqual(faults(mesh, wires), []);

      const far = nodeAt(5, wires);
      for (const wire of wires.values()) wire.loss ||= 0.15;
      const [file, arrived] = [payload(70_000, seed), Promise.withResolvers<Uint8Array>()];
      mesh.nodes[far].listen((caller) => readBytes(caller).then(arrived.resolve, arrived.reject));
      const circuit = await mesh.nodes[0].connect(`NODE${far}`);
      await circuit.write(file);
      await circuit.close();
      assert.deepEqual(await arrived.promise, file);
      const relayed = ALL.reduce((sum, i) => sum + mesh.netrom(i).stats.forwarded, 0);
      assert(relayed > 4 * file.length / 236);
    }));
}

Deno.test("a transfer goes on by another way when a link in its middle is cut", () =>
  new Mesh().run(async (mesh) => {
    const wires = await mesh.chain(4);
    await mesh.add();
    await mesh.join(1, 4);
    await mesh.join(4, 2);
    await mesh.clock.advance("2h");
    const [file, arrived] = [payload(40_000), Promise.withResolvers<Uint8Array>()];
    mesh.nodes[3].listen((caller) => readBytes(caller).then(arrived.resolve, arrived.reject));
    const circuit = await mesh.nodes[0].connect("NODE3");
    mesh.clock.after(2000, () => wires[1].loss = 1);
    await circuit.write(file);
    await circuit.flush();
    assert(mesh.netrom(0).circuits[0].resends > 0 && mesh.netrom(4).stats.forwarded > 0);
    await circuit.close();
    assert.deepEqual(await arrived.promise, file);
  }));

Deno.test("a node that vanishes from a ring of perfect links is in the end forgotten by all", () =>
  new Mesh().run(async (mesh) => {
    const settings = { quality: 255, minquality: 100, nodesinterval: "1m" };
    const [wire] = await mesh.chain(4, {}, settings);
    await mesh.join(3, 1, settings);
    wire.loss = 1;
    await mesh.clock.advance("4h");
    assert.deepEqual([1, 2, 3].filter((i) => mesh.netrom(i).node("NODE0")), []);
  }));

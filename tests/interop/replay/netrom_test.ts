import assert from "node:assert/strict";
import type { Connection, Station } from "@ax25/ax";
import { echo, node } from "@ax25/ax/apps";
import { SimulatedChannel } from "@ax25/ax/sim";
import { ask, linBpqNode, type LinBpqNodeOptions } from "../../support/linbpq.ts";
import { readBytes } from "../../support/simulation.ts";
import { until } from "../../support/until.ts";
import { replayTest, type Rig } from "./rig.ts";

const WEST = { call: "N0BPQ-1", alias: "WEST", neighbour: "N0AX-1", udp: 10_000 };
const EAST = { call: "N1BPQ-1", alias: "EAST", neighbour: "N0AX-1", udp: 10_010 };
const MIDDLE = { call: "N0AX-1", alias: "MIDDLE" };

/** A port to a LinBPQ node, and a way to act as that node's user N0USER while recording. */
async function neighbour(rig: Rig, options: LinBpqNodeOptions, settings = {}) {
  let real: Awaited<ReturnType<typeof linBpqNode>>;
  await rig.whenRecording(async () => real = rig.use(await linBpqNode(options)));
  return {
    port: await rig.port(options.alias.toLowerCase(), options.udp, { quality: 200, ...settings }),
    asUser: (work: (login: Connection, user: Station) => Promise<unknown>) =>
      rig.whenRecording(async () => work(await real.login(), real.user)),
  };
}

/** Asks LinBPQ for its nodes, whose list ends where the answer to VERSION starts. */
function untilNodes(user: Connection, wanted: (nodes: string) => boolean) {
  return until(async () => wanted(await ask(user, "N\rV", /Version/)), undefined, 120);
}

replayTest(
  "ax learns LinBPQ's nodes and opens circuits to them",
  { recording: "circuit_out" },
  async (rig) => {
    const application = "APPLICATION 1,ABOUT,INFO,N0BPQ-5,ABOUT,200";
    const west = await neighbour(rig, { ...WEST, node: [application] });
    const station = await rig.station({ ...MIDDLE, ports: { west: west.port } });
    const netrom = station.netrom!;
    await west.asUser(async (login, user) => {
      user.listen(async (caller) => {
        await caller.write((await readBytes(caller, 700)).reverse());
        await caller.closed;
      });
      await login.close();
    });
    await rig.play(async () => {
      const about = await netrom.waitFor("ABOUT");
      assert.deepEqual([`${about.call}`, about.routes[0].quality], ["N0BPQ-5", 156]);
      await assert.rejects(netrom.connect("WEST", { service: 999 }), { reason: "refused" });

      const circuit = await station.connect("WEST", { call: "N0HAM" });
      await ask(circuit, "C 2 N0USER", /Connected to N0USER$/);
      const data = Uint8Array.from({ length: 700 }, (_, index) => index);
      await circuit.write(data);
      assert.deepEqual(await readBytes(circuit, data.length), data.toReversed());
      assert.equal(netrom.circuits[0].resends, 0);
      await circuit.close();

      // LinBPQ accepts a call under its app's callsign, and sends the data under its own.
      const app = await station.connect("ABOUT");
      assert.match(await ask(app, "V", /Version/), /Line 19/);
      await app.close();
      await rig.until(() => netrom.circuits.length === 0);
    });
  },
);

replayTest(
  "LinBPQ nodes call each other through ax, and call its app",
  { recording: "circuit_in" },
  async (rig) => {
    const west = await neighbour(rig, WEST);
    const east = await neighbour(rig, EAST);
    const station = await rig.station({ ...MIDDLE, ports: { west: west.port, east: east.port } });
    station.addApp(echo, { alias: "MIRROR", quality: 200 });
    await rig.play(async () => {
      const calling = west.asUser(async (user) => {
        await untilNodes(user, (nodes) => /EAST:N1BPQ-1 +MIDDLE:N0AX-1 +MIRROR:N0AX-2/.test(nodes));
        await ask(user, "C EAST", /Connected to EAST:N1BPQ-1$/);
        await ask(user, "C MIRROR", /Connected to MIRROR:N0AX-2$/);
        await ask(user, "Hello", /^Hello$/);
        await rig.sleep(1000);
        await user.close();
      });
      const netrom = station.netrom!;
      await rig.until(() => netrom.circuits.length > 0);
      const [{ user, node, connection }] = netrom.circuits;
      assert.deepEqual([user, node, connection.local].map(String), ["N0USER", "N1BPQ-1", "N0AX-2"]);
      assert.equal(await connection.closed, "remote");
      await calling;
    });
  },
);

replayTest(
  "INP3 routes cross ax between LinBPQ nodes, and are withdrawn",
  { recording: "inp3" },
  async (rig) => {
    const inp3 = { port: ["ENABLEINP3=1"], node: ["PREFERINP3ROUTES=1"] };
    // With this mintxquality, broadcasts name no other node. Only WEST is offered INP3.
    const west = await neighbour(rig, { ...WEST, ...inp3 }, { mintxquality: 255, inp3: true });
    const east = await neighbour(rig, { ...EAST, ...inp3 }, { mintxquality: 255 });
    const station = await rig.station({ ...MIDDLE, ports: { west: west.port, east: east.port } });
    await rig.play(async () => {
      const isTimed = (name: string) => station.netrom?.node(name)?.routes[0].hops === 1;
      await rig.until(() => isTimed("WEST") && isTimed("EAST"));
      await rig.sleep(20_000);
      await west.asUser(async (user) => {
        await untilNodes(user, (nodes) => nodes.includes("EAST:N1BPQ-1"));
        await user.close();
      });
      await station.removePort("east");
      await west.asUser((user) => untilNodes(user, (nodes) => !nodes.includes("EAST")));
      assert.equal(station.netrom?.node("EAST"), undefined);
    });
  },
);

replayTest(
  "users cross between ax's node and LinBPQ's by alias",
  { recording: "node" },
  async (rig) => {
    const west = await neighbour(rig, WEST);
    const radio = new SimulatedChannel({ clock: rig.clock, bitrate: 1_000_000 });
    const ports = { users: radio.port(), west: west.port };
    const station = await rig.station({ call: "N0AX-1", alias: "HILL", ports });
    station.addApp(node);
    const two = await rig.station({ call: "N0TWO", ports: { radio: radio.port() } });
    const called = Promise.withResolvers<Connection>();
    two.listen((caller) => (called.resolve(caller), caller.closed), { call: "N0TWO-5" });
    await rig.play(async () => {
      await station.netrom?.waitFor("WEST");
      await west.asUser(async (user) => {
        await untilNodes(user, (nodes) => nodes.includes("HILL"));
        await user.close();
      });
      const atAx = await two.connect("HILL");
      await ask(atAx, "C WEST S", /^HILL:N0AX-1\} Connected to WEST:N0BPQ-1$/);
      await ask(atAx, "P", /2 AXUDP/);
      await ask(atAx, "B", /Returned to Node HILL:N0AX-1$/);
      await atAx.close();

      const calling = west.asUser(async (user) => {
        await ask(user, "C HILL", /Connected to HILL:N0AX-1$/);
        await ask(user, "C 1 N0TWO-5", /Hello/);
        await user.close();
      });
      const caller = await called.promise;
      assert.equal(`${caller.remote}`, "N0USER-15");
      await caller.writeLine("Hello");
      assert.equal(await caller.closed, "remote");
      await calling;
    });
  },
);

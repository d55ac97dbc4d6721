import assert from "node:assert/strict";
import { echo, node } from "@ax25/ax/apps";
import { parseSettings } from "../../../lib/config/settings.ts";
import { Wire } from "../../station/wire.ts";
import { type Rig, testsOf } from "../rig.ts";

const test = testsOf("tnc2");

/** What a TNC2 says to a call. */
async function call(rig: Rig, target: string) {
  const program = rig.join();
  await program.ask("my N0CALL\r", /was/);
  const answer = await program.ask(`c ${target}\r`, /\*\*\* (CONNECTED|DISCONNECTED)/);
  program.leave();
  return answer;
}

test("a port that is named by a number has that number", async (rig) => {
  const wires = { "7": new Wire(), "3": new Wire(), hf: new Wire() };
  for (const [name, wire] of Object.entries(wires)) await rig.station.addPort(name, wire);
  const used = [];
  for (const number of [3, 7, 2]) {
    await call(rig, `${number} N0NONE`);
    used.push(Object.entries(wires).filter(([, wire]) => wire.take().length > 0).map(([n]) => n));
  }
  assert.deepEqual(used, [["3"], ["7"], ["hf"]]);
});

test("a port has the node's number, whichever ports the listener offers", async (rig) => {
  const wires = { uhf: new Wire(), hf: new Wire() };
  for (const [name, wire] of Object.entries(wires)) await rig.station.addPort(name, wire);
  rig.station.addApp(node);
  const program = rig.join();
  await program.ask("c switch\r", /Welcome/);
  await program.ask("ports\r", /2 uhf\s+3 hf/);
  assert.match(await call(rig, "1 N0BBS"), /there is no port 1/);
  await call(rig, "3 N0NONE");
  assert.deepEqual([wires.uhf.take().length, wires.hf.take().length > 0], [0, true]);
}, { settings: { ports: "hf,uhf" } });

test("a sysop port, and the apps that are kept to it, are not offered", async (rig) => {
  const wire = new Wire();
  await rig.station.addPort("admin", { interface: wire, sysop: true });
  rig.station.addApp(echo, { ssid: 9, ports: ["admin"] });
  rig.station.addApp(echo, { ssid: 8 });
  assert.match(await call(rig, "admin:N0BBS"), /there is no port admin/);
  assert.match(await call(rig, "N0AX-9"), /DISCONNECTED/);
  assert.match(await call(rig, "N0AX-8"), /\* CONNECTED/);
  assert.deepEqual(wire.take(), []);
});

test("an app's accept hook applies to a program too", async (rig) => {
  rig.station.addApp(echo, { ssid: 8, accept: () => false });
  assert.match(await call(rig, "N0AX-8"), /busy/);
});

Deno.test("a listener that offers an app takes no list of ports", () => {
  const written = { ports: { vhf: "loop:" }, listen: { telnet: "2323?ports=vhf" } };
  assert.throws(() => parseSettings(written, "."), /ports: unknown setting/);
});

import assert from "node:assert/strict";
import { ConnectionError } from "@ax25/ax";
import { echo, node } from "@ax25/ax/apps";
import { dial } from "../../lib/station/dialler.ts";
import { findApp, localApps, type Origin } from "../../lib/station/local_apps.ts";
import { townTest } from "../features/node/support.ts";

townTest("which apps a caller reaches depends on where it comes from", async (town) => {
  const ports = { vhf: { apps: ["all"] }, uhf: {} };
  const station = await town.station("N0BBS", ports, { alias: "HILL" });
  station.addApp(echo, { name: "all" });
  station.addApp(echo, { name: "hidden", ssid: 1, alias: "HIDE" });
  station.addApp(echo, { name: "uhf", ssid: 2, ports: ["uhf"] });
  station.addApp(echo, { name: "offair", ports: [] });
  const names = (origin: Origin) => localApps(station, origin).map(({ app }) => app.name).join();
  assert.equal(names({ port: "vhf" }), "all");
  assert.equal(names({ port: "uhf" }), "all,hidden,uhf");
  assert.equal(names({ port: "telnet" }), "all,hidden");
  assert.equal(names({ offers: (port) => port === "vhf" }), "all");
  assert.equal(names({ port: "vhf", sysop: true }), "all,hidden,uhf,offair");

  const find = (word: string) => findApp(localApps(station, { port: "uhf" }), word, station);
  const words = ["n0bbs-0", "hill", "Hide", "N0BBS-2", "UHF", "offair", "N0BBS-3"];
  assert.deepEqual(
    words.map((word) => find(word)?.app.name),
    ["all", "all", "hidden", "uhf", "uhf", undefined, undefined],
  );
});

townTest("a station, a node and an app are each listed as the holder's session", async (town) => {
  const station = await town.station("N0CALL", { vhf: { quality: 200 } });
  const far = await town.station("N0BBS", { vhf: { quality: 200 } }, { alias: "DALE" });
  far.addApp(echo);
  far.addApp(echo, { ssid: 1 });
  const app = station.addApp(echo);
  await station.netrom?.waitFor("DALE");
  const destinations = [
    { type: "station", name: "N0BBS-1", port: "vhf" },
    { type: "node", name: "DALE" },
    { type: "app", app, caller: { port: "host", sysop: false } },
  ] as const;
  for (const destination of destinations) {
    const connection = await dial(station, destination, { call: "N0USER", holder: "tnc2" });
    await connection.writeLine(destination.type);
    assert.equal(await connection.readLine(), destination.type);
  }
  const held = station.sessions.views(({ holder }) => holder === "tnc2");
  assert.deepEqual(
    held.map(({ user, to }) => `${user} ${to?.type}`),
    ["N0USER link", "N0USER circuit", "N0USER app"],
  );
});

townTest("an app's accept hook can refuse a call, and a node needs NET/ROM", async (town) => {
  const station = await town.station("N0CALL", { vhf: {} });
  const app = station.addApp(echo, { accept: () => false });
  const arrival = { port: station.ports.get("vhf")!, via: [] };
  const caller = { port: "host", sysop: false };
  await assert.rejects(dial(station, { type: "app", app, caller, arrival }), ConnectionError);
  await assert.rejects(dial(station, { type: "node", name: "DALE" }), /NET\/ROM is off/);
  assert.deepEqual(station.sessions.all, []);
});

townTest(
  "at the node, the station's alias means the node, whichever app has the callsign",
  async (town) => {
    const station = await town.station("N0BBS", { vhf: {} }, { alias: "HILL" });
    station.addApp(echo);
    const user = await town.local(station.addApp(node));
    assert.match(await user.say("C HILL"), /Sorry, you are here already/);
    assert.match(await user.say("C N0BBS"), /Connected to ECHO/);
  },
);

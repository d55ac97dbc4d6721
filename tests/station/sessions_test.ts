import assert from "node:assert/strict";
import { Address, type Connection, type PortSettingsOptions, type Station } from "@ax25/ax";
import { echo, node } from "@ax25/ax/apps";
import { Channels } from "../../lib/servers/common/channels.ts";
import { dial } from "../../lib/servers/hosting/dial.ts";
import { Logins } from "../../lib/servers/common/logins.ts";
import { legName } from "../../lib/station/session.ts";
import { type Town, townTest } from "../features/node/support.ts";

const stay = (caller: Connection) => caller.closed;

function rows(station: Station) {
  return station.sessions.views().map(({ user, from, to }) =>
    `${user}: ${legName(from)} > ${to ? legName(to) : "node"}`
  );
}

function lines(town: Town, pattern: RegExp) {
  return town.log.filter((line) => pattern.test(line)).map((line) => line.replace("notice ", ""));
}

/** HILL and DALE are neighbours on uhf, and N0FAR has a circuit from DALE to HILL's node. */
async function network(town: Town) {
  const hill = await town.hill({}, { vhf: {}, uhf: { quality: 200 } });
  const dale = await town.station("N0DALE", { uhf: { quality: 200 } }, { alias: "DALE" });
  dale.addApp(echo);
  await Promise.all([dale.netrom!.waitFor("HILL"), hill.netrom!.waitFor("DALE")]);
  return { hill, dale, circuit: await dale.connect("HILL", { call: "N0FAR" }) };
}

townTest("the sysop sees and drops every kind of session from the node", async (town) => {
  const { hill, circuit } = await network(town);
  const app = hill.addApp(echo, { ssid: 7 });
  const direct = await town.user("N0USER", "vhf", "N0NODE-7");
  (await town.station("N0BBS", { vhf: {} })).addApp(echo);
  const channels = new Channels(hill, undefined, { name: "agw", log() {} });
  const outgoing = await channels.dial({ type: "station", name: "N0BBS", port: "vhf" }, {
    call: "N0APP",
  });
  channels.listen(stay, Address.parse("N0APP-1"), () => true);
  const hosted = await town.user("N0PAL", "vhf", "N0APP-1");
  const local = await town.local(hill.app, { remote: "N0LOG" });
  await local.say(app.name);
  assert.match(await local.say("Hi"), /Hi/);
  const sysop = await town.local(hill.app, { remote: "N0BOSS", sysop: true });
  const list = async (user = sysop, command = "U") =>
    (await user.say(command)).replace(/ [\d:]{11}| +/g, " ").split(/ *\n/).slice(1);
  assert.deepEqual(await list(), [
    "1  Uplink 2(N0DALE) <--> Network",
    "2  Circuit(DALE:N0DALE N0FAR)",
    "3  Uplink 1(N0USER) <--> App(echo)",
    "4  Host(agw N0APP) <--> Downlink 1(N0APP N0BBS)",
    "5  Uplink 1(N0PAL) <--> Host(agw N0PAL)",
    "6  Host(telnet N0LOG) <--> App(echo)",
    "7  Host(telnet N0BOSS)",
  ]);
  assert.deepEqual(await list(sysop, "U n0user"), ["3  Uplink 1(N0USER) <--> App(echo)"]);
  const plain = await town.local(hill.app, { remote: "N0LOOK" });
  assert.deepEqual((await list(plain)).map((row) => row[0]), ["2", "6", "7", "8"]);

  const targets = { 2: circuit, N0USER: direct.link, n0bbs: outgoing, "N0PAL-0": hosted.link };
  for (const [name, connection] of Object.entries({ ...targets, 6: local.link })) {
    assert.equal(connection.state, "connected");
    assert.match(await sysop.say(`KILL ${name}`), /Ok$/);
    await connection.closed;
  }
  for (const name of ["N0NODE", "N0BOSS", "N0LOOK-1", "3"]) {
    assert.match(await sysop.say(`KILL ${name}`), /Not found/);
  }
  assert.match(await sysop.say("KILL 1"), /Ok$/);
  assert.deepEqual(rows(hill), ["N0BOSS: telnet > node", "N0LOOK: telnet > node"]);
  assert.equal(lines(town, /dropped .*: the sysop N0BOSS asked/).length, 6);
});

townTest("a host-mode client's call to an app is listed under its server", async (town) => {
  const station = await town.hill();
  station.addApp(echo, { ssid: 7 });
  const log = () => {};
  const channels = new Channels(station, undefined, { name: "tnc2", log });
  const logins = new Logins(town.clock);
  const context = { station, settings: {}, channels, logins, needsLogin: () => false, log };
  const open = dial(context, Address.parse("N0TNC"), { name: "N0NODE-7", via: [] });
  await open(new AbortController().signal);
  assert.deepEqual(rows(station), ["N0TNC: tnc2 > echo"]);
});

townTest("dropping the far end of a call leaves a user who asked to stay", async (town) => {
  const hill = await town.hill();
  (await town.station("N0BBS", { uhf: {} })).addApp(echo);
  const user = await town.user();
  await user.say("C 2 N0BBS S");
  await (await town.local(hill.app, { remote: "N0BOSS", sysop: true })).say("KILL N0BBS");
  assert.match(await user.line(), /Returned to Node/);
});

const RULES: [PortSettingsOptions, string][] = [
  [{ exclude: ["N0US*"] }, "the port excludes N0USER"],
  [{ permit: ["N0PAL"] }, "the port does not permit N0USER"],
  [{ apps: ["node"] }, "app echo is not offered on the port"],
];
for (const [rules, cause] of RULES) {
  townTest(`new rules end the links that they refuse, and no others: ${cause}`, async (town) => {
    const hill = await town.hill();
    hill.addApp(echo, { ssid: 7 });
    const user = await town.user("N0USER", "vhf", "N0NODE-7");
    await town.user("N0PAL");
    await town.user("N0USER-2", "uhf", "N0NODE-7");
    await hill.ports.get("vhf")!.configure(rules);
    assert.equal(await user.link.closed, "remote");
    assert.deepEqual(rows(hill), [
      "N0PAL: N0PAL on vhf > node",
      "N0USER-2: N0USER-2 on uhf > echo",
    ]);
    assert.deepEqual(lines(town, /dropped/), [`vhf: dropped N0USER: ${cause}`]);
  });
}

townTest(
  "a port that takes no calls ends its callers' links, but a cap ends none",
  async (town) => {
    const hill = await town.hill();
    (await town.station("N0BBS", { vhf: {} })).addApp(echo);
    const [port, caller] = [hill.ports.get("vhf")!, await town.station("N0USER", { vhf: {} })];
    await hill.connect("N0BBS");
    for (const rules of [{ incoming: false }, { users: 0 }]) {
      await port.configure({ incoming: true, users: 5 });
      const links = [await caller.connect("HILL"), await caller.connect("HILL", { call: "N0PAL" })];
      await port.configure({ users: 1 });
      assert.equal(rows(hill).length, 3);
      await port.configure(rules);
      await Promise.all(links.map(({ closed }) => closed));
      assert.deepEqual(rows(hill), ["N0NODE-1: local > N0BBS on vhf"]);
    }
    await port.configure({ transmit: false });
    assert.deepEqual(rows(hill), []);
  },
);

townTest("an excluded user loses its circuit, and the neighbour keeps its link", async (town) => {
  const { hill, circuit } = await network(town);
  await hill.ports.get("uhf")!.configure({ exclude: ["N0FAR"] });
  assert.equal(await circuit.closed, "remote");
  assert.deepEqual(rows(hill), ["N0DALE: N0DALE on uhf > network"]);
});

townTest("an excluded neighbour loses link and circuits, and is not called again", async (town) => {
  const { hill } = await network(town);
  const outgoing = await hill.connect("DALE");
  await hill.ports.get("uhf")!.configure({ exclude: ["N0DALE"] });
  assert.deepEqual([rows(hill), outgoing.state], [[], "closed"]);
  await assert.rejects(hill.connect("DALE"));
  await town.sleep(3_600_000);
  assert.deepEqual([hill.connections, hill.netrom!.circuits], [[], []]);
});

townTest("a call made on purpose to an excluded station outlasts other changes", async (town) => {
  const hill = await town.hill({}, { vhf: { exclude: ["N0BBS"] } });
  (await town.station("N0BBS", { vhf: {} })).addApp(echo);
  const link = await hill.connect("N0BBS");
  await hill.ports.get("vhf")!.configure({ paclen: 64 });
  assert.equal(link.state, "connected");
});

townTest("calls refused at a limit are logged once a minute for each limit", async (town) => {
  const ports = { vhf: { users: 0 }, uhf: { peruser: 1, quality: 200 }, hf: {} };
  const hill = await town.station("N0NODE-1", ports, { alias: "HILL", netrom: { maxcircuits: 1 } });
  hill.addApp(node, { settings: { peruser: 1 } });
  hill.addApp(echo, { ssid: 7 });
  const server = { name: "agw", log: (line: string) => town.log.push(`agw: ${line}`) };
  new Channels(hill, undefined, server).listen(stay, Address.parse("N0APP"), () => false);
  const caller = await town.station("N0USER", { vhf: {}, uhf: { quality: 200 }, hf: {} });
  await caller.netrom!.waitFor("HILL");
  await caller.connect("HILL", { call: "N0FAR" });
  const refusals = async () => {
    town.log.length = 0;
    for (const call of ["N0USER-1", "N0USER-2", "N0USER-3"]) {
      await assert.rejects(caller.connect("N0NODE-7", { port: "vhf", call }), /refused/);
      await assert.rejects(caller.connect("N0NODE-7", { port: "uhf", call }), /refused/);
      await assert.rejects(caller.connect("N0APP", { port: "hf", call }), /refused/);
      await assert.rejects(caller.connect("HILL", { port: "hf", call: "N0FAR-1" }), /refused/);
      await assert.rejects(caller.connect("HILL", { call }), /refused/);
    }
    return lines(town, /refused/);
  };
  const expected = [
    "vhf: refused N0USER-1: the limit is reached (users: 0)",
    "uhf: refused N0USER-1: the limit is reached (peruser: 1)",
    "agw: refused N0USER-1: the limit is reached (the client takes no more calls)",
    "node: refused N0FAR-1: the limit is reached (peruser: 1)",
    "uhf: refused N0USER-1: the limit is reached (maxcircuits: 1)",
  ];
  assert.deepEqual(await refusals(), expected);
  await town.sleep(60_000);
  assert.deepEqual(await refusals(), expected);
});

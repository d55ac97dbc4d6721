import assert from "node:assert/strict";
import { Address, type Connection, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { Channels } from "../../lib/servers/common/channels.ts";
import { readBytes, Simulation } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";
import { stationTest, Wire } from "./wire.ts";

const SABM = { type: "SABM" } as const;
const stay = (caller: Connection) => caller.closed;

stationTest("an excluded station gets no answer at all", async ({ station, answerTo }) => {
  station.listen(stay);
  for (const src of ["N0BAD", "N0BAD-7", "N0AAA-1", "P1RATE"]) {
    assert.deepEqual(await answerTo({ ...SABM, src }), []);
  }
  assert.deepEqual(await answerTo({ ...SABM, src: "N0AAA" }), ["N0CALL>N0AAA UA"]);
}, { exclude: ["n0bad", "N0AAA-1", "P1*"] });

stationTest("only permitted stations may connect", async ({ station, answerTo }) => {
  station.listen(stay);
  assert.deepEqual(await answerTo({ ...SABM, src: "N0BBB" }), ["N0CALL>N0BBB DM"]);
  assert.deepEqual(await answerTo({ ...SABM, src: "N0AAA-3" }), ["N0CALL>N0AAA-3 UA"]);
}, { permit: ["N0AAA"] });

stationTest("incoming calls can be turned off and on", async ({ station, answerTo }) => {
  station.listen(stay);
  assert.deepEqual(await answerTo(SABM), ["N0CALL>N0PEER DM"]);
  await station.ports.get("vhf")!.configure({ incoming: true });
  assert.deepEqual(await answerTo(SABM), ["N0CALL>N0PEER UA"]);
}, { incoming: false });

stationTest("outgoing says who may call", async ({ station }) => {
  const allowed: Record<string, string[]> = {};
  for (const outgoing of ["users", "apps", "sysop", "none"] as const) {
    await station.ports.get("vhf")!.configure({ outgoing });
    allowed[outgoing] = [];
    for (const by of ["user", "app", "sysop"] as const) {
      const error = await station.connect("N0PEER", { by }).catch((error) => error);
      if (error.reason === "no-answer") allowed[outgoing].push(by);
      else assert.match(error.message, /its outgoing setting is/);
    }
  }
  assert.deepEqual(allowed, {
    users: ["user", "app", "sysop"],
    apps: ["app", "sysop"],
    sysop: ["sysop"],
    none: [],
  });
});

stationTest("an app that a port does not list is not there", async ({ station, answerTo }) => {
  station.addApp(stay, { name: "open", ssid: 1 });
  station.addApp(stay, { name: "private", ssid: 2 });
  assert.deepEqual(await answerTo({ ...SABM, dest: "N0CALL-2" }), []);
  assert.deepEqual(await answerTo({ ...SABM, dest: "N0CALL-1" }), ["N0CALL-1>N0PEER UA"]);
}, { apps: ["open"] });

stationTest("a port's call and aliases hold on that port alone", async (rig) => {
  const { station, wire, answerTo } = rig;
  const hf = new Wire();
  await station.addPort("hf", hf);
  station.listen(stay);
  for (const dest of ["N0CALL", "N0CALL-9", "HILL"]) {
    assert.deepEqual(await answerTo({ ...SABM, dest }), [`${dest}>N0PEER UA`]);
  }
  for (const dest of ["N0CALL-9", "HILL"]) {
    assert.deepEqual(await answerTo({ ...SABM, dest }, hf), []);
  }
  for (const port of ["vhf", "hf"]) await station.sendUI("ID", "Hi", { port });
  assert.deepEqual([wire.take(), hf.take()], [["N0CALL-9>ID UI"], ["N0CALL>ID UI"]]);
}, { call: "n0call-9", aliases: ["hill"] });

stationTest("a port can transmit on another", async ({ station, wire, answerTo }) => {
  station.listen(stay);
  await assert.rejects(station.sendUI("ID", "Hi"), /its txport uhf is not open/);
  const uhf = new Wire();
  await station.addPort("uhf", uhf);
  assert.deepEqual(await answerTo(SABM), []);
  assert.deepEqual([wire.take(), uhf.take()], [[], ["N0CALL>N0PEER UA"]]);
  await station.ports.get("uhf")!.configure({ txport: "vhf" });
  await assert.rejects(station.sendUI("ID", "Hi", { port: "vhf" }), /it has a txport too/);
}, { txport: "uhf" });

Deno.test("a greeting comes before the app's words, where the rules ask for it", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const rules = { greeting: "Welcome\nto the hill", aliases: ["HILL"], greet: "alias" } as const;
    const [host, user] = [await sim.station("N0BBS", rules), await sim.station("N0CALL")];
    for (const ssid of [0, 1]) host.addApp((caller) => caller.write("App"), { ssid });
    const text = async (dest: string) =>
      new TextDecoder().decode(await readBytes(await user.connect(dest)));
    assert.deepEqual([await text("HILL"), await text("N0BBS")], [
      "Welcome\rto the hill\rApp",
      "App",
    ]);
    await host.ports.get("radio")!.configure({ greet: "both" });
    assert.deepEqual([await text("N0BBS"), await text("N0BBS-1")], [
      "Welcome\rto the hill\rApp",
      "App",
    ]);
  });
});

Deno.test("a greeting file is read for each caller, and the text stands in for it", async () => {
  using folder = tempFolder();
  const [near, far] = [new Wire(), new Wire()];
  near.send = (frame) => far.put({ frame });
  far.send = (frame) => near.put({ frame });
  const errors: string[] = [];
  await using host = await Station.open({
    call: "N0BBS",
    ports: { vhf: { interface: near, greetingfile: folder.file("news.txt"), greeting: "No news" } },
    onEvent: ({ type, message }) => type === "error" && errors.push(message),
  });
  host.addApp(echo);
  await using user = await Station.open({ call: "N0CALL", ports: { vhf: far } });
  const greeting = async () => {
    await using link = await user.connect("N0BBS");
    return await link.readLine();
  };
  assert.equal(await greeting(), "No news");
  assert.match(errors.join(), /no greeting from the file: .*news.txt/);
  for (const news of ["Gales", "Calm"]) {
    folder.file("news.txt", `\ufeff${news}\r\n`);
    assert.equal(await greeting(), news);
  }
});

Deno.test("a bad rule is refused by name", async () => {
  const cases = {
    "exclude=N0CALL,TOOLONGCALL": /exclude.1: "TOOLONGCALL" is not a callsign/,
    "outgoing=yes": /outgoing: "yes" is not one of users, apps, sysop, none/,
    "aliases=A B C!": /aliases.2: /,
    "links=engine": /links: it has no meaning for a tcp port/,
  };
  for (const [query, message] of Object.entries(cases)) {
    await assert.rejects(Station.open({ ports: { vhf: `tcp://127.0.0.1:1?${query}` } }), message);
  }
});

stationTest("a port that is no gateway is never the default", async ({ station, wire }) => {
  await assert.rejects(station.sendUI("ID", "Hi"), /no port that is a gateway/);
  await station.sendUI("ID", "Hi", { port: "vhf" });
  assert.deepEqual(wire.take(), ["N0CALL>ID UI"]);
}, { gateway: false });

stationTest("a v2.0 port refuses SABME on a link that stands too", async (rig) => {
  rig.station.listen(stay);
  const refusal = await rig.answerTo({ type: "SABME" });
  assert.deepEqual(await rig.answerTo(SABM), ["N0CALL>N0PEER UA"]);
  assert.deepEqual(await rig.answerTo({ type: "SABME" }), refusal);
  assert.equal(rig.station.connections[0].stats.link?.modulo, 8);
}, { ax25: "2.0" });

stationTest(
  "a listener's clients are answered for only on the ports that it offers",
  async (rig) => {
    const uhf = new Wire();
    await rig.station.addPort("uhf", uhf);
    const call = { ...SABM, dest: "N0APP" };
    new Channels(rig.station, ["uhf"]).listen(stay, Address.parse("N0APP"), () => true);
    assert.deepEqual([await rig.answerTo(call), await rig.answerTo(call, uhf)], [[], [
      "N0APP>N0PEER UA",
    ]]);
    new Channels(rig.station, ["vhf"]).listen(stay, Address.parse("N0APP"), () => true);
    assert.deepEqual(await rig.answerTo(call), ["N0APP>N0PEER UA"]);
  },
);

stationTest(
  "a station's configure keeps what it is not given",
  async ({ station, clock, wire }) => {
    await station.configure({ netrom: false });
    await station.ports.get("vhf")!.configure({ quality: 100 });
    await station.configure({ alias: "HILL" });
    await clock.advance("1h");
    assert.deepEqual([station.netrom, wire.take()], [undefined, []]);
    await station.configure({ netrom: undefined });
    assert.deepEqual([`${station.alias}`, station.netrom !== undefined], ["HILL", true]);
  },
);

stationTest("an error that quotes the air is escaped", async ({ station, answerTo, events }) => {
  station.router.on(() => true, ({ text }) => assert.fail(text));
  await answerTo({ type: "UI", info: "\x1b[2J" });
  assert.deepEqual(events.map(({ message }) => message), ["a notifier failed: <0x1b>[2J"]);
});

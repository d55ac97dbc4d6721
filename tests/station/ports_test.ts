import assert from "node:assert/strict";
import { createFrame, isReceived, Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { messages, stationTest, Wire } from "./wire.ts";

stationTest("a port added while running takes calls, until it is removed", async (rig) => {
  const { station, answerTo } = rig;
  station.listen((caller) => caller.closed);
  const hf = new Wire();
  const port = await station.addPort("hf", hf);
  await answerTo({ type: "SABM" });
  assert.deepEqual(await answerTo({ type: "SABM" }, hf), ["N0CALL>N0PEER UA"]);

  await station.removePort("hf");
  assert.deepEqual([hf.takeTypes(), hf.calls.at(-1), port.state], ["DISC DISC", "close", "closed"]);
  assert.deepEqual([...station.ports.keys()], ["vhf"]);
  assert.deepEqual(station.connections.map((each) => each.port), ["vhf"]);
  await assert.rejects(port.send(createFrame({ src: "N0CALL", dest: "ID" })), /has been removed/);

  await station.addPort("hf", hf);
  assert.deepEqual(await answerTo({ type: "SABM" }, hf), ["N0CALL>N0PEER UA"]);
});

stationTest("a port that cannot be added changes nothing", async ({ station, wire }) => {
  await assert.rejects(station.addPort("vhf", new Wire()), /a port named vhf already/);
  await assert.rejects(station.addPort("hf", wire), /give each its own channel/);
  await assert.rejects(station.addPort("hf", { interface: new Wire(), paclen: 1 }), /paclen/);
  await assert.rejects(station.removePort("vfh"), /did you mean "vhf"/);
  assert.deepEqual([[...station.ports.keys()], wire.calls], [["vhf"], ["open", "configure"]]);
});

stationTest("ports on two channels share one interface", async ({ station, wire, clock }) => {
  await station.addPort("uhf", { interface: wire, channel: 1 });
  const heardOn: string[] = [];
  station.router.on(isReceived, (_frame, port) => heardOn.push(port.name));
  for (const channel of [1, 0, 2]) wire.hear({}, channel);
  await clock.advance("1s");
  assert.deepEqual(heardOn, ["uhf", "vhf"]);
  await station.removePort("vhf");
  await station.sendUI("ID", "");
  assert.deepEqual(wire.sent.map(({ channel }) => channel), [1]);
  await station.removePort("uhf");
  assert.deepEqual(wire.calls, ["open", "configure", "configure", "close"]);
});

Deno.test("a station opens every port or none", async () => {
  const [good, bad] = [new Wire(), Object.assign(new Wire(), { open: () => assert.fail("busy") })];
  await assert.rejects(Station.open({ ports: { good, bad } }), /^AxError: cannot open bad: busy$/);
  assert.deepEqual(good.calls, ["open", "configure", "close"]);
});

stationTest("settings change while a port runs", async ({ station, wire }) => {
  const port = station.ports.get("vhf")!;
  await port.configure({ txdelay: "150ms", retries: 3 });
  await port.configure({ retries: undefined });
  assert.deepEqual([wire.settings?.txdelay, port.settings.retries], [150, 10]);
  await assert.rejects(port.configure({ txdelay: "1h" }), /txdelay/);
  await assert.rejects(port.configure({ channel: 1 }), /remove the port and add it again/);
  assert.equal(port.settings.txdelay, 150);
  await port.configure({ transmit: false });
  await assert.rejects(station.sendUI("ID", ""), /its transmit setting is off/);
});

stationTest("new timers reach a link that is at rest", async ({ station, clock, answerTo }) => {
  station.listen((caller) => caller.closed);
  await answerTo({ type: "SABM" });
  const [link] = station.connections;
  await clock.advance("5s");
  await station.ports.get("vhf")!.configure({ idle: "10s" });
  await clock.advance("6s");
  assert.deepEqual(await answerTo({ type: "UA" }), ["N0CALL>N0PEER DISC"]);
  assert.equal(await link.closed, "idle");
});

stationTest("a setting that the interface rejects is not kept", async (rig) => {
  const { station, wire, clock, events } = rig;
  wire.configure = ({ duplex }) => assert(!duplex, "half duplex only");
  const port = station.ports.get("vhf")!;
  await assert.rejects(port.configure({ duplex: true }), /half duplex only/);
  await clock.advance("1m");
  assert.deepEqual([port.state, port.settings.duplex], ["up", undefined]);
  assert.equal(messages(events, "port-down").length, 1);
});

stationTest("calls go out on gateways only", async ({ station, wire, clock }) => {
  await assert.rejects(station.connect("N0PEER", { port: "vhf" }), /vhf: it is not a gateway/);
  const radio = new Wire();
  await station.addPort("radio", radio);
  await assert.rejects(station.connect("N0PEER", { port: "vhf" }), /not a gateway/);
  const calling = station.connect("N0PEER");
  await clock.advance("1s");
  radio.hear({ type: "UA", pf: true });
  assert.deepEqual([(await calling).port, wire.takeTypes()], ["radio", ""]);
}, { gateway: false });

stationTest("only callers on a sysop port are trusted", async ({ station, answerTo }) => {
  const local = new Wire();
  await station.addPort("local", { interface: local, sysop: true });
  station.listen((caller) => caller.closed);
  await answerTo({ type: "SABM" });
  await answerTo({ type: "SABM" }, local);
  assert.deepEqual(station.connections.map(({ sysop }) => sysop), [false, true]);
});

Deno.test("a station without a callsign hears, and sends nothing", async () => {
  const [clock, wire] = [new VirtualClock(), new Wire()];
  await clock.run(async () => {
    await using station = await Station.open({ clock, ports: { wire } });
    let heard = 0;
    station.router.on(isReceived, () => heard++);
    const as = { call: "N0CALL" };
    const frame = createFrame({ src: "N0CALL", dest: "ID" });
    await assert.rejects(station.sendUI("ID", "", as), /no callsign/);
    await assert.rejects(station.connect("N0PEER", as), /no callsign/);
    await assert.rejects(station.ports.get("wire")!.send(frame), /no callsign/);
    assert.throws(() => station.listen(() => {}, as), /no callsign/);
    wire.hear({ type: "SABM", pf: true });
    await clock.advance("1m");
    assert.deepEqual([heard, wire.sent], [1, []]);
  });
});

import assert from "node:assert/strict";
import { Address, isSent } from "@ax25/ax";
import { parseIp } from "../../../lib/protocols/ip/address.ts";
import { encodeArp } from "../../../lib/protocols/ip/arp.ts";
import { relayTest } from "../relay_rig.ts";
import { Simulation } from "../../support/simulation.ts";
import { brief, datagram, startIp } from "./rig.ts";

const address = "44.0.0.1/24";
const FAST = { vhf: { bitrate: 1_000_000 }, uhf: {} };

const request = (call: string, from: string, asked: string) => ({
  src: call,
  dest: "QST",
  pid: 0xcd,
  info: encodeArp({
    type: "request",
    senderCall: Address.parse(call),
    senderIp: parseIp(from),
    targetIp: parseIp(asked),
  }),
});
const ipFrame = (info: Uint8Array, src = "N0CAR") => ({ src, dest: "N0DIG", pid: 0xcc, info });
const heads = (lines: string[]) => lines.map((line) => /^\w+ [^ :]+/.exec(line)![0]);

relayTest(
  "ARP answers only for our address, on our port, back along the path",
  FAST,
  async (rig) => {
    await using host = await startIp(rig.station, { address });
    assert.deepEqual(await rig.hear("vhf", request("N0CAR", "44.0.0.2", "44.0.0.3")), []);
    assert.deepEqual(await rig.hear("uhf", request("N0CAR", "44.0.0.2", "44.0.0.1")), []);
    assert.deepEqual(await rig.hear("vhf", request("N0CAR", "44.0.0.1", "44.0.0.1")), []);
    const ours = request("N0CAR", "44.0.0.2", "44.0.0.1");
    assert.deepEqual(await rig.hear("vhf", { ...ours, via: "N0A*,N0B" }), []);
    const answer = await rig.hear("vhf", { ...ours, via: "N0A*,N0B*" });
    host.send("44.0.0.2");
    await rig.clock.advance("1s");
    assert.deepEqual(heads([...answer, ...rig.sent()]), Array(2).fill("vhf N0DIG>N0CAR,N0B,N0A"));
    await rig.clock.advance("30m");
    host.send("44.0.0.2");
    await rig.clock.advance("1s");
    assert.deepEqual(heads(rig.sent()), ["vhf N0DIG>QST"]);
  },
);

relayTest("a silent address is asked for three times, and a scan is bounded", FAST, async (rig) => {
  await using host = await startIp(rig.station, { address });
  for (let i = 0; i < 100; i++) host.send("44.0.0.2");
  await rig.clock.advance("20s");
  assert.equal(rig.sent().length, 3);
  assert.deepEqual(host.got(), Array(16).fill("44.0.0.2>44.0.0.1 icmp 3/1"));
  host.send("44.0.0.2");
  await rig.clock.advance("1s");
  assert.deepEqual([rig.sent().length, host.got().length], [0, 1]);
  for (let i = 3; i < 255; i++) host.send(`44.0.0.${i}`);
  await rig.clock.advance("1h");
  assert.equal(rig.sent().length, 24);
});

relayTest("broadcasts stay off the air, and the host is told of no route", FAST, async (rig) => {
  await using host = await startIp(rig.station, { address });
  for (const dest of ["44.0.0.255", "224.0.0.251", "255.255.255.255", "45.0.0.1"]) host.send(dest);
  await rig.clock.advance("1s");
  assert.deepEqual([rig.sent(), host.got()], [[], ["45.0.0.1>44.0.0.1 icmp 3/0"]]);
});

const routes = [{ to: "44.0.0.2", call: "N0CAR" }, { to: "44.0.0.3", call: "N0BUS" }];

relayTest("by default, only sound datagrams for our address are taken", FAST, async (rig) => {
  await using host = await startIp(rig.station, { address, routes });
  const good = datagram("44.0.0.2", "44.0.0.1");
  const others = [["44.0.0.2", "44.0.0.3"], ["44.0.0.2", "10.0.0.1"], ["127.0.0.1", "44.0.0.1"]];
  const bad = [good.with(8, 1), good.slice(0, -1), datagram("44.0.0.1", "44.0.0.1")];
  for (const info of [...others.map(([src, dest]) => datagram(src, dest)), ...bad, good]) {
    assert.deepEqual(await rig.hear("vhf", ipFrame(info)), []);
  }
  await rig.hear("vhf", { ...ipFrame(good), dest: "N0DIG-1" });
  assert.deepEqual(host.got(), ["44.0.0.2>44.0.0.1 ttl 64"]);
});

relayTest("forwarding ages a datagram, and never hands it back", FAST, async (rig) => {
  await using host = await startIp(rig.station, { address, routes, forward: true });
  const sent: string[] = [];
  rig.station.router.on(isSent, ({ dest, info }) => sent.push(`${dest} ${brief(info)}`));
  const hear = (dest: string, options = {}, from?: string) =>
    rig.hear("vhf", ipFrame(datagram("44.0.0.2", dest, options), from));
  await hear("44.0.0.3");
  await hear("44.0.0.3", { ttl: 1 });
  await hear("44.0.0.3", { ttl: 1 });
  await rig.clock.advance("1s");
  await hear("44.0.0.3", { ttl: 1, protocol: 1, data: new Uint8Array(8).with(0, 3) });
  await hear("44.0.0.3", {}, "N0BUS");
  await hear("10.0.0.1");
  assert.deepEqual(sent, [
    "N0BUS 44.0.0.2>44.0.0.3 ttl 63",
    "N0CAR 44.0.0.1>44.0.0.2 icmp 11/0",
    "N0CAR 44.0.0.1>44.0.0.2 icmp 3/0",
  ]);
  assert.deepEqual(host.got(), ["44.0.0.2>10.0.0.1 ttl 64"]);
});

relayTest(
  "what is too long for paclen is cut, or refused",
  { vhf: { paclen: 128 } },
  async (rig) => {
    await using host = await startIp(rig.station, { address, routes });
    for (const dontFragment of [false, true]) {
      host.send("44.0.0.2", { data: new Uint8Array(230), dontFragment });
    }
    await rig.clock.advance("1s");
    assert.deepEqual(rig.wires.vhf.sent.map(({ frame }) => frame.info.length), [124, 124, 42]);
    assert.deepEqual(host.got(), ["44.0.0.2>44.0.0.1 icmp 3/4"]);
  },
);

relayTest("a flood is held to the port's backlog", { vhf: {} }, async (rig) => {
  await using host = await startIp(rig.station, { address, routes });
  for (let i = 0; i < 500; i++) host.send("44.0.0.2", { data: new Uint8Array(236) });
  await rig.clock.advance("1s");
  // Each takes 1.86 s at 1200 bit/s, and the limit is 20 s.
  assert.deepEqual([rig.sent().length, host.log.length], [11, 1]);
});

relayTest("a station that takes no call is left alone for a minute", FAST, async (rig) => {
  await using host = await startIp(rig.station, { address, routes, mode: "connected" });
  host.send("44.0.0.2");
  while (host.log.length === 0) await rig.clock.advance("1s");
  assert.deepEqual([host.log, rig.sent().length > 0], [["N0CAR ignores calls"], true]);
  host.send("44.0.0.2");
  await rig.clock.advance("50s");
  assert.deepEqual([rig.sent(), host.got()], [[], ["44.0.0.2>44.0.0.1 icmp 3/1"]]);
});

Deno.test("the modes mix, a link's queue is bounded, and an app still greets", async () => {
  const sim = new Simulation();
  await sim.run(async () => {
    const [near, far] = [await sim.station("N0AAA"), await sim.station("N0BBB")];
    near.addApp((caller) => caller.writeLine("near"));
    far.addApp((caller) => caller.writeLine("far").then(() => caller.closed));
    await using one = await startIp(near, { address });
    await using two = await startIp(far, { address: "44.0.0.2/24" });
    one.send("44.0.0.2");
    await sim.sleep(20_000);
    assert.deepEqual(two.got(), ["44.0.0.1>44.0.0.2 ttl 64"]);
    const call = await near.connect("N0BBB");
    assert.equal(await call.readLine(), "far");
    await call.close();

    await using three = await startIp(await sim.station("N0CCC"), {
      address: "44.0.0.3/24",
      mode: "connected",
    });
    three.send("44.0.0.2");
    await sim.sleep(60_000);
    for (let i = 0; i < 500; i++) three.send("44.0.0.2", { data: new Uint8Array(236) });
    await sim.sleep(200_000);
    two.send("44.0.0.3");
    await sim.sleep(20_000);
    assert.deepEqual([two.got().length, three.got()], [13, ["44.0.0.2>44.0.0.3 ttl 64"]]);
  });
});

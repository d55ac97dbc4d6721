import assert from "node:assert/strict";
import { createFrame, isReceived, Station } from "@ax25/ax";
import { encodeRaw } from "../../../lib/protocols/agw/requests.ts";
import { concat } from "../../../lib/base/bytes.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { until } from "../../support/until.ts";
import { MockEngine } from "./agw_engine.ts";

Deno.test("sixteen channels share one socket, in both directions", async () => {
  using engine = new MockEngine();
  const [address, channels] = [engine.listen(), [...Array(16).keys()]];
  const ports = Object.fromEntries(channels.map((n) => [`p${n}`, `agw://${address}?channel=${n}`]));
  await using station = await Station.open({ call: "N0CALL", ports });
  const heard: string[] = [];
  station.router.on(isReceived, ({ text }, { name }) => heard.push(`${name} ${text}`));
  for (const port of channels) {
    await station.sendUI("ID", "", { port: `p${port}` });
    const frame = createFrame({ src: "N0BBS", dest: "ID", info: `${port}` });
    engine.send({ kind: "K", port, data: encodeRaw(0, encodeFrame(frame)) });
  }
  await until(() => heard.length === 16 && engine.of("K").length === 16);
  assert.deepEqual(heard, channels.map((n) => `p${n} ${n}`));
  assert.deepEqual([engine.of("K").map(({ port }) => port), engine.of("k").length], [channels, 1]);
});

Deno.test("a raw frame that is too long is counted, and the next is heard", async () => {
  using engine = new MockEngine();
  await using station = await Station.open({ ports: { radio: `agw://${engine.listen()}` } });
  const lengths: number[] = [];
  station.router.on(isReceived, ({ info }) => lengths.push(info.length));
  const frame = encodeFrame(createFrame({ src: "N0BBS", dest: "ID" }));
  for (const length of [60_000, 10]) {
    engine.send({ kind: "K", data: encodeRaw(0, concat([frame, new Uint8Array(length)])) });
  }
  await until(() => lengths.includes(10));
  assert.deepEqual([lengths, station.ports.get("radio")?.stats.dropped.oversize], [[10], 1]);
});

Deno.test("a channel that the engine lacks is named", async () => {
  using engine = Object.assign(new MockEngine(), { channels: 2 });
  await assert.rejects(Station.open({ ports: { radio: `agw://${engine.listen()}?channel=5` } }), {
    name: "UsageError",
    message: "the engine has no channel 5; it has 0, 1",
  });
});

Deno.test("a port whose engine restarts logs in, monitors and registers again", async () => {
  using engine = Object.assign(new MockEngine(), { password: "s3cret" });
  const radio = `agw://${engine.listen()}?links=engine&user=me&password=s3cret`;
  await using station = await Station.open({ call: "N0CALL", ports: { radio } });
  station.addApp((caller) => caller.write("welcome"), { ssid: 5 });
  const link = await station.connect("N0BBS");
  engine.restart();
  assert.equal(await link.closed, "lost");
  await until(() => engine.registered.has("N0CALL-5"));
  assert.deepEqual(engine.got.slice(0, 3).map(({ kind }) => kind), ["P", "G", "k"]);
  engine.tell("incoming", "N0BBS", "N0CALL-5");
  await until(() => engine.of("d").length > 0);
  assert.equal(new TextDecoder().decode(engine.data), "welcome");
});

Deno.test("an engine's link is a session, and ends when its caller is excluded", async () => {
  using engine = new MockEngine();
  const radio = `agw://${engine.listen()}?links=engine`;
  await using station = await Station.open({ call: "N0CALL", ports: { radio } });
  station.addApp((caller) => caller.closed, { name: "wait" });
  await until(() => engine.registered.has("N0CALL"));
  engine.tell("incoming", "N0BBS", "N0CALL");
  await until(() => station.connections.length === 1);
  const [{ user, from, to }] = station.sessions.views();
  assert.deepEqual([user, from.type, to], ["N0BBS", "link", { type: "app", name: "wait" }]);
  await station.ports.get("radio")!.configure({ exclude: ["N0BBS"] });
  await until(() => engine.of("d").length === 1);
});

Deno.test("an engine's link counts towards txlimit, and is lost there", async () => {
  using engine = new MockEngine();
  const radio = `agw://${engine.listen()}?links=engine&txlimit=10&txspan=10m`;
  await using station = await Station.open({ call: "N0CALL", ports: { radio } });
  const link = await station.connect("N0BBS");
  await link.write(new Uint8Array(20_000));
  await assert.rejects(link.flush(), /link lost/);
  assert.equal(engine.of("D").length, 33);
  await assert.rejects(station.connect("N0BBS"), /txlimit/);
});

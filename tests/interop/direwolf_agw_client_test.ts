import assert from "node:assert/strict";
import { createFrame } from "@ax25/ax";
import { AgwClient, debugHandler } from "@ax25/ax/agw";
import { toBytes } from "../../lib/base/bytes.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { readBytes } from "../support/simulation.ts";
import { until } from "../support/until.ts";

testWith({ programs: ["direwolf"] }, "the AGW client works with Dire Wolf", async (t) => {
  const config = ["TXDELAY 10", "PERSIST 255", "SLOTTIME 1", "CDIGIPEAT 0 0"];
  await using pair = await RadioPair.start({ config });
  const lines: string[] = [];
  const logs = (pattern: RegExp) =>
    until(
      () => lines.some((line) => pattern.test(line)),
      () => `${pattern} in ${lines.join("\n")}`,
    );
  const handlers = [debugHandler((line) => lines.push(line))];
  const options = { timeout: "1m", handlers };
  await using near = await AgwClient.open(`127.0.0.1:${pair.a.agwPort}`, options);
  await using far = await AgwClient.open(`127.0.0.1:${pair.b.agwPort}`, options);

  await t.step("it is told of the engine", async () => {
    await near.login("anyone", "anything");
    assert.deepEqual(await near.version(), { major: 2005, minor: 127 });
    assert.deepEqual((await near.ports()).map(({ port }) => port), [0]);
    assert.equal((await near.capabilities()).window, 7);
    assert.equal(await near.outstanding(), 0);
  });

  await t.step("a request that Dire Wolf ignores times out with its name", async () => {
    await using hasty = await AgwClient.open(`127.0.0.1:${pair.a.agwPort}`, { timeout: "200ms" });
    await assert.rejects(hasty.heard(), { name: "AgwTimeoutError", request: "heard" });
  });

  await t.step("UI and raw frames are monitored, as text and as frames", async () => {
    await Promise.all([near.monitor(), far.monitor(), far.monitorRaw()]);
    await far.version();
    await near.sendUI("ID", "plain", { call: "N0AAA" });
    await near.sendUI("ID", "by a path", { call: "N0AAA", via: "N0DIG,WIDE2-1" });
    await near.sendRaw(createFrame({ src: "N0AAA", dest: "ID", info: "a\0b", pid: 0xcc }));
    await logs(/^onMonitorUI .*"src":"N0AAA".*"info":"plain"/);
    await logs(/^onMonitorUI .*"via":\["N0DIG","WIDE2-1"\].*"info":"by a path"/);
    await logs(/^onMonitorOwn .*"info":"plain"/);
    await logs(/^onRaw .*N0AAA>ID.*a<0x00>b/);
  });

  await t.step("close delivers everything, on both ends of a link", async () => {
    const [there, back] = [payload(2000, 1), payload(1500, 2)];
    const { promise: got, resolve } = Promise.withResolvers<Uint8Array>();
    using _listening = await far.listen(async (caller) => {
      resolve(await readBytes(caller, there.length));
      await caller.write(back);
    }, { call: "N0BBB" });
    const link = await near.connect("N0BBB", { call: "N0AAA" });
    await link.write(there);
    assert.deepEqual([await readBytes(link), await got], [back, there]);
    assert.equal(await link.closed, "remote");
    await logs(/^onMonitorI .*"type":"I","pid":240/);
    await logs(/^onMonitorS .*"type":"DISC"/);
  });

  await t.step("a call goes by a path, and the accept hook picks callers", async () => {
    using _listening = await near.listen((caller) => caller.write("welcome"), {
      call: "N0CCC",
      accept: ({ remote }) => remote.ssid === 1,
    });
    for (const [call, greeting] of [["N0AAA-1", "welcome"], ["N0AAA-2", ""]]) {
      const link = await near.connect("N0CCC", { call, via: "N0DWB" });
      assert.deepEqual(await readBytes(link), toBytes(greeting));
    }
  });
});

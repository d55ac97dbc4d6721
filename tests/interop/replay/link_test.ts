import assert from "node:assert/strict";
import { type Connection, isSent } from "@ax25/ax";
import { ask, axudpPort, INFO, startLinBpq } from "../../support/linbpq.ts";
import { readBytes } from "../../support/simulation.ts";
import { replayTest, type Rig } from "./rig.ts";

async function besideLinBpq(rig: Rig) {
  const lines = axudpPort(10_000, ["N0AX", "N0USER"]);
  await rig.whenRecording(async () => rig.use(await startLinBpq({ lines })));
  return await rig.station({ call: "N0AX", ports: { link: await rig.port("link", 10_000) } });
}

replayTest("a call to LinBPQ falls back from SABME", { recording: "fallback" }, async (rig) => {
  const station = await besideLinBpq(rig);
  const sent: string[] = [];
  station.router.on(isSent, ({ type }) => sent.push(type));
  await rig.play(async () => {
    const link = await station.connect("N0BPQ-1");
    // The FRMR brings the fallback, with no wait for retries to run out.
    assert.deepEqual(sent, ["SABME", "SABM"]);
    assert.equal(link.stats.link?.modulo, 8);
    // LinBPQ pads the first line of a message.
    assert((await ask(link, "INFO", /Line 19/)).replace(" \n", "\n").includes(INFO.join("\n")));
    await link.writeLine("BYE");
    assert.equal(await link.closed, "remote");
  });
});

replayTest(
  "LinBPQ calls with XID first, and binary data crosses",
  { recording: "xid" },
  async (rig) => {
    const station = await besideLinBpq(rig);
    const called = Promise.withResolvers<Connection>();
    station.listen((caller) => (called.resolve(caller), caller.closed));
    await rig.play(async () => {
      const user = await station.connect("N0BPQ-1", { call: "N0USER" });
      await ask(user, "NC 1 N0AX", /Connected to N0AX$/);
      const caller = await called.promise;
      const down = Uint8Array.from({ length: 600 }, (_, index) => index);
      const up = down.slice(100).reverse();
      await Promise.all([user.write(down), caller.write(up)]);
      assert.deepEqual(await readBytes(caller, down.length), down);
      assert.deepEqual(await readBytes(user, up.length), up);
      await user.close();
      assert.equal(await caller.closed, "remote");
    });
  },
);

import assert from "node:assert/strict";
import type { Connection } from "@ax25/ax";
import { Simulation } from "../support/simulation.ts";
import { messages, stationTest, Wire } from "./wire.ts";

Deno.test("closing a station delivers its last words, and hangs up", () => {
  const simulation = new Simulation({ bitrate: 9600, txdelay: "50ms" });
  return simulation.run(async () => {
    const bbs = await simulation.station("N0BBS", { persist: 255 });
    const user = await simulation.station("N0CALL", { persist: 255, ax25: "2.0" });
    const { promise: called, resolve } = Promise.withResolvers<Connection>();
    bbs.listen((caller) => (resolve(caller), caller.closed));
    const link = await user.connect("N0BBS");
    await (await called).writeLine("Going down");
    await bbs.close();
    assert.deepEqual(await Array.fromAsync(link.lines()), ["Going down"]);
    assert.deepEqual([await link.closed, await (await called).closed], ["remote", "local"]);
    assert.deepEqual(messages(simulation.events, "disconnected"), [
      "radio: N0CALL disconnected from N0BBS: it hung up",
      "radio: N0BBS disconnected from N0CALL: we hung up",
    ]);
  });
});

stationTest("a silent peer holds closing up for 12 s, and new calls are refused", async (rig) => {
  const { station, wire, clock, answerTo } = rig;
  station.listen((caller) => caller.closed);
  await answerTo({ type: "SABM" });
  const [link] = station.connections;
  await link.write("unheard");
  const [start, closing] = [clock.now(), station.close()];
  await clock.advance("1s");
  assert.equal((await answerTo({ type: "SABM", src: "N1PEER" })).at(-1), "N0CALL>N1PEER DM");
  await assert.rejects(station.connect("N1PEER"), /port vhf is closing/);
  await closing;
  assert.equal(Math.round(clock.now() - start), 12_000);
  assert.match(wire.takeTypes(), /DISC$/);
  await assert.rejects(link.flush(), { name: "ConnectionError" });
});

stationTest("closing ends a call, and a closed station does nothing more", async (rig) => {
  const { station, wire, clock } = rig;
  const calling = assert.rejects(station.connect("N0PEER"), { reason: "local" });
  await clock.advance("1s");
  await Promise.all([station.close(), station.close(), calling]);
  assert.deepEqual([wire.takeTypes(), wire.calls], ["SABME DISC", ["open", "configure", "close"]]);
  await assert.rejects(station.addPort("hf", new Wire()), /the station is closed/);
  await assert.rejects(station.sendUI("ID", ""), /no port/);
});

stationTest("frames that are queued leave before the interface closes", async (rig) => {
  const { station, wire, clock } = rig;
  wire.send = () => clock.advance("1s").then(() => void wire.calls.push("sent"));
  const sending = [station.sendUI("ID", "a"), station.sendUI("ID", "b")];
  await Promise.all([...sending, station.close()]);
  assert.deepEqual(wire.calls.slice(2), ["sent", "sent", "close"]);
});

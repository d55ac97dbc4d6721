import assert from "node:assert/strict";
import { createFrame, encodeFrame, type InterfaceContext, isReceived, Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { sleep } from "../../lib/base/wait.ts";
import { messages, stationTest, Wire } from "./wire.ts";

stationTest("an interface needs nothing but receive", async ({ station, clock, events }) => {
  const port = await station.addPort("tape", {
    async *receive() {
      yield encodeFrame(createFrame({ src: "N0PEER", dest: "N0CALL", type: "SABM", pf: true }));
    },
  });
  const heard: string[] = [];
  station.router.on(isReceived, ({ type }) => heard.push(type));
  await assert.rejects(station.sendUI("ID", "", { port: "tape" }), /it only receives/);
  await clock.advance("1s");
  assert.deepEqual([heard, port.state], [["SABM"], "closed"]);
  assert.deepEqual(events, [{ type: "port-ended", message: "tape has ended", port: "tape" }]);
});

stationTest(
  "an interface that fails is reopened with back-off, and links outlive it",
  async (t) => {
    const { station, wire, clock, events, answerTo } = t;
    station.listen((caller) => caller.closed);
    await answerTo({ type: "SABM" });
    const [port, failedAt, tries] = [station.ports.get("vhf")!, clock.now(), [] as number[]];
    wire.open = (context) => {
      tries.push(Math.round(clock.now() - failedAt));
      if (tries.length < 7) throw new Error("still unplugged");
      return Wire.prototype.open.call(wire, context);
    };
    wire.put(new Error("unplugged"));
    await clock.advance("1s");
    assert.equal(port.state, "down");
    await assert.rejects(station.sendUI("ID", ""), /vhf is down/);
    await port.configure({ persist: 200 });
    await clock.advance("1m");

    assert.deepEqual(tries, [500, 1500, 3500, 7500, 15_500, 30_500, 45_500]);
    assert.deepEqual(messages(events, "port-down"), ["lost vhf: unplugged (reconnecting)"]);
    assert.deepEqual(messages(events, "port-up"), ["reconnected to vhf"]);
    assert.equal(wire.settings?.persist, 200);
    assert.deepEqual(await answerTo({ type: "RR", cr: "command", nr: 0 }), ["N0CALL>N0PEER RR"]);
  },
);

stationTest("a send that throws is told to the sender, and reopens", async (rig) => {
  const { station, wire, clock } = rig;
  wire.send = () => assert.fail("jammed");
  await assert.rejects(station.sendUI("ID", ""), /cannot send on vhf: jammed/);
  wire.send = Wire.prototype.send;
  await clock.advance("1s");
  await station.sendUI("ID", "");
  assert.deepEqual(wire.calls, ["open", "configure", "close", "open", "configure"]);
  assert.equal(wire.takeTypes(), "UI");
});

stationTest("a slow interface gets one frame at a time, in order", async (rig) => {
  const { station, wire, clock } = rig;
  const steps: string[] = [];
  wire.send = async (bytes) => {
    steps.push(`start ${bytes.at(-1)}`);
    await clock.advance(`${3 - bytes.at(-1)!}s`);
    steps.push("end");
  };
  await Promise.all([1, 2].map((byte) => station.sendUI("ID", Uint8Array.of(byte))));
  assert.deepEqual(steps, ["start 1", "end", "start 2", "end"]);
});

stationTest("a stuck interface has a capped queue, and cannot hold up its removal", async (rig) => {
  const { station, wire, clock } = rig;
  wire.send = () => new Promise(() => {});
  const queued = Promise.allSettled(Array.from({ length: 8192 }, () => station.sendUI("ID", "")));
  await assert.rejects(station.sendUI("ID", ""), /8192 frames already wait for vhf/);
  await assert.rejects(station.removePort("vhf"), /it takes no more frames/);
  assert((await queued).every(({ status }) => status === "rejected"));
  assert.deepEqual([Math.round(clock.now()), wire.calls.at(-1)], [10_000, "close"]);
});

stationTest("a port that is down can be removed", async ({ station, wire, clock }) => {
  wire.put(new Error("unplugged"));
  await clock.advance("100ms");
  await station.removePort("vhf");
  await clock.advance("1m");
  assert.deepEqual(wire.calls, ["open", "configure", "close"]);
});

Deno.test("a signal ends an opening, but has no hold on a port that is open", async () => {
  const [clock, stop, quick] = [new VirtualClock(), new AbortController(), new Wire()];
  const open = ({ signal }: InterfaceContext) => sleep(clock, 60_000, signal);
  await clock.run(async () => {
    await using station = await Station.open({ clock, ports: { quick }, signal: stop.signal });
    clock.after(1000, () => stop.abort(new Error("enough")));
    const slow = Object.assign(new Wire(), { open });
    await assert.rejects(station.addPort("slow", slow, stop), /^Error: enough$/);
    assert.deepEqual([[...station.ports.keys()], slow.calls], [["quick"], ["close"]]);
    assert.equal(quick.context?.signal.aborted, false);
  });
  assert.equal(quick.context?.signal.aborted, true);
});

import assert from "node:assert/strict";
import {
  all,
  type ConnectOptions,
  Frame,
  type FrameOptions,
  isReceived,
  needsRepeatFrom,
} from "@ax25/ax";
import { payload } from "../support/payload.ts";
import { readBytes, Simulation } from "../support/simulation.ts";
import { messages, type Rig, stationTest } from "./wire.ts";

/** Calls N0PEER, which gives these answers a second apart. */
function call({ station, wire, clock }: Rig, answers: FrameOptions["type"][], to?: ConnectOptions) {
  answers.forEach((type, i) => clock.after(1000 * (i + 1), () => wire.hear({ type, pf: true })));
  return station.connect("N0PEER", to);
}

/** The types of the frames that a call sends, until the peer hangs up just after its answers. */
async function framesOfCall(rig: Rig, ...answers: FrameOptions["type"][]) {
  const link = await call(rig, [...answers, "DISC"]);
  await link.closed;
  await rig.clock.advance("1s");
  return rig.wire.takeTypes();
}

stationTest("a call that is refused says so", async (rig) => {
  await assert.rejects(call(rig, ["DM", "DM"]), { name: "ConnectionError", reason: "refused" });
  assert.deepEqual([rig.wire.takeTypes(), rig.events], ["SABME SABM", []]);
});

stationTest("a call that is not answered stops, and says so", async (rig) => {
  await assert.rejects(call(rig, []), { reason: "no-answer", message: "no answer from N0PEER" });
  await rig.clock.advance("1h");
  assert.equal(rig.wire.takeTypes(), "SABM SABM SABM");
}, { ax25: "2.0", retries: 3 });

stationTest("a call that can never work sends nothing", async ({ station, wire }) => {
  const cases = [
    ["N0CALL", {}, /cannot call itself/],
    ["N0PEER-16", {}, /SSID/],
    ["N0PEER", { via: "N0DIG*" }, /no stars/],
    ["N0PEER", { port: "hf" }, /no port is named "hf"/],
  ] as const;
  for (const [dest, options, message] of cases) {
    await assert.rejects(station.connect(dest, options), { name: "UsageError", message });
  }
  await assert.rejects(station.connect("N0PEER", { signal: AbortSignal.abort("no") }), /no/);
  assert.deepEqual(wire.sent, []);
});

stationTest("a second link to one peer needs another address of ours", async (rig) => {
  await call(rig, ["UA"]);
  await assert.rejects(call(rig, []), /has a link to N0PEER already/);
  rig.clock.after(1000, () => rig.wire.hear({ type: "UA", dest: "N0CALL-2", pf: true }));
  await call(rig, [], { call: "N0CALL-2" });
  assert.deepEqual(rig.station.connections.map(({ local }) => `${local}`), ["N0CALL", "N0CALL-2"]);
});

stationTest("a signal stops a call at once, but not a link that is up", async (rig) => {
  const [early, late] = [new AbortController(), new AbortController()];
  rig.clock.after(100, () => early.abort(new Error("enough")));
  await assert.rejects(call(rig, [], early), /enough/);
  await rig.clock.advance("1h");
  assert.equal(rig.wire.takeTypes(), "SABME DISC");
  const link = await call(rig, ["UA"], late);
  late.abort();
  assert.equal(link.state, "connected");
});

stationTest("a call after an abort waits for the old link to end", async (rig) => {
  (await call(rig, ["UA"])).abort();
  assert.equal((await call(rig, ["UA", "UA"])).state, "connected");
  assert.equal(rig.wire.takeTypes(), "SABM DISC SABM");
}, { ax25: "2.0" });

stationTest("a peer that needed v2.0 is called so for an hour", async (rig) => {
  assert.equal(await framesOfCall(rig, "FRMR", "UA"), "SABME SABM UA");
  assert.equal(await framesOfCall(rig, "UA"), "SABM UA");
  await rig.clock.advance("1h");
  assert.equal(await framesOfCall(rig, "UA"), "SABME XID UA");
});

stationTest("a peer that calls with SABME is known to speak v2.2 again", async (rig) => {
  await framesOfCall(rig, "DM", "UA");
  rig.station.listen((caller) => caller.closed);
  await rig.answerTo({ type: "SABME" });
  await rig.answerTo({ type: "DISC" });
  assert.equal(await framesOfCall(rig, "UA"), "SABME XID UA");
});

stationTest("a peer that objected to XID is not sent another", async (rig) => {
  assert.equal(await framesOfCall(rig, "UA", "FRMR"), "SABME XID RR UA");
  assert.equal(await framesOfCall(rig, "UA"), "SABME UA");
});

stationTest("with onReset, a connection is told of a reset and goes on", async (rig) => {
  let resets = 0;
  const link = await call(rig, ["UA"], { onReset: () => resets++ });
  await rig.answerTo({ type: "I", ns: 0, nr: 0, info: "before\r" });
  await rig.answerTo({ type: "SABM" });
  await rig.answerTo({ type: "I", ns: 0, nr: 0, info: "after\r" });
  assert.deepEqual([await link.readLine(), await link.readLine()], ["before", "after"]);
  assert.deepEqual([resets, messages(rig.events, "reset").length], [1, 1]);
}, { ax25: "2.0" });

Deno.test("data crosses both ways through two digipeaters on a lossy channel", () => {
  const simulation = new Simulation({ bitrate: 9600, loss: 0.03 });
  return simulation.run(async () => {
    for (const name of ["N0DIG", "N1DIG"]) {
      const { router } = await simulation.station(name);
      router.on(all(isReceived, needsRepeatFrom(name)), (frame, port) => {
        const next = frame.via.findIndex((hop) => !hop.repeated);
        const via = frame.via.with(next, { ...frame.via[next], repeated: true });
        return port.send(new Frame({ ...frame, via, raw: undefined }));
      });
    }
    (await simulation.station("N0BBS")).listen((caller) => caller.readable.pipeTo(caller.writable));
    const user = await simulation.station("N0CALL");
    await using link = await user.connect("N0BBS", { via: "N0DIG,N1DIG" });
    await link.write(payload(5000));
    assert.deepEqual(await readBytes(link, 5000), payload(5000));
    assert.deepEqual(messages(simulation.events, "error"), []);
  });
});

import assert from "node:assert/strict";
import { createFrame, encodeFrame } from "@ax25/ax";
import { stationTest } from "./wire.ts";

const POLL = { type: "RR", nr: 0, cr: "command" } as const;

stationTest("a link that another program runs under our call is left alone", async (rig) => {
  const { station, wire, answerTo, clock } = rig;
  station.listen((caller) => caller.closed);
  assert.deepEqual(await answerTo(POLL), ["N0CALL>N0PEER DM"]);
  const call = createFrame({ src: "N0CALL", dest: "N0PEER", type: "SABM", pf: true });
  wire.put({ frame: encodeFrame(call), dir: "tx" });
  assert.deepEqual([await answerTo(POLL), await answerTo({ type: "DISC" })], [[], []]);
  assert.deepEqual(await answerTo({ ...POLL, src: "N0ELSE" }), ["N0CALL>N0ELSE DM"]);
  await clock.advance("31m");
  assert.deepEqual(await answerTo(POLL), ["N0CALL>N0PEER DM"]);
});

stationTest("on a shared radio, a call is left to the program that listens", async (rig) => {
  assert.deepEqual(await rig.answerTo({ type: "SABM" }), ["N0CALL>N0PEER DM"]);
  Object.assign(rig.wire, { shared: true });
  assert.deepEqual([await rig.answerTo({ type: "SABM" }), await rig.answerTo(POLL)], [[], []]);
});

stationTest("a port that is said to be shared answers only where it listens", async (rig) => {
  assert.deepEqual([await rig.answerTo({ type: "SABM" }), await rig.answerTo(POLL)], [[], []]);
  rig.station.listen((caller) => caller.closed);
  assert.deepEqual(await rig.answerTo({ type: "SABM" }), ["N0CALL>N0PEER UA"]);
}, { shared: true });

stationTest("on a shared modem, a listener keeps out of another client's link", async (rig) => {
  rig.station.listen((caller) => caller.closed);
  for (
    const frame of [{ type: "UA" }, { type: "I", ns: 0, nr: 0 }, POLL, { type: "DISC" }] as const
  ) {
    assert.deepEqual(await rig.answerTo(frame), []);
  }
  assert.deepEqual(await rig.answerTo({ type: "TEST" }), ["N0CALL>N0PEER TEST"]);
}, { shared: true });

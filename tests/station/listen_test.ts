import assert from "node:assert/strict";
import type { Connection } from "@ax25/ax";
import { messages, stationTest, Wire } from "./wire.ts";

const stay = (caller: Connection) => caller.closed;
const SABM = { type: "SABM" } as const;
const [ACCEPTED, REFUSED] = [["N0CALL>N0PEER UA"], ["N0CALL>N0PEER DM"]];

stationTest("only our own addresses are answered, SSID included", async ({ station, answerTo }) => {
  const listener = station.listen(stay, { call: "N0CALL-5" });
  for (const dest of ["N0CALL-1", "N0CAL", "N0CAL-5", "N0PEER-1"]) {
    for (const type of ["SABM", "SABME", "DISC", "XID", "TEST"] as const) {
      assert.deepEqual(await answerTo({ dest, type }), [], `${type} to ${dest}`);
    }
  }
  assert.deepEqual(await answerTo(SABM), REFUSED);
  assert.deepEqual(await answerTo({ ...SABM, dest: "N0CALL-5" }), ["N0CALL-5>N0PEER UA"]);
  listener.close();
  assert.deepEqual(await answerTo({ ...SABM, src: "N1PEER", dest: "N0CALL-5" }), []);
  assert.equal(station.connections.length, 1);
});

stationTest("a call is answered once its path is complete, by the way back", async (rig) => {
  rig.station.listen(stay);
  assert.deepEqual(await rig.answerTo({ ...SABM, via: "N0DIG,N1DIG" }), []);
  assert.deepEqual(await rig.answerTo({ ...SABM, via: "N0DIG*,N1DIG" }), []);
  assert.deepEqual(await rig.answerTo({ ...SABM, via: "N0DIG*,N1DIG*" }), [
    "N0CALL>N0PEER,N1DIG,N0DIG UA",
  ]);
  assert.deepEqual(await rig.answerTo({ type: "DISC", via: "N0DIG*,N1DIG" }), []);
  assert.equal(rig.station.connections.length, 1);
});

stationTest("UI, DM and our own echo draw no answer", async ({ station, answerTo }) => {
  station.listen(stay);
  for (const frame of [{ type: "UI" }, { type: "DM" }, { ...SABM, src: "N0CALL" }] as const) {
    assert.deepEqual(await answerTo(frame), []);
  }
});

stationTest("the accept hook sees each call, and decides", async ({ station, answerTo }) => {
  const seen: string[] = [];
  station.listen(stay, {
    accept({ local, remote, via, port }) {
      seen.push(`${remote} ${local} [${via}] ${port.name}`);
      return via.length === 0;
    },
  });
  assert.deepEqual(await answerTo({ ...SABM, via: "N0DIG*" }), ["N0CALL>N0PEER,N0DIG DM"]);
  assert.deepEqual(station.connections, []);
  assert.deepEqual(await answerTo(SABM), ACCEPTED);
  assert.deepEqual(seen, ["N0PEER N0CALL [N0DIG] vhf", "N0PEER N0CALL [] vhf"]);
});

stationTest("a hook that throws or is async refuses, and is reported", async (rig) => {
  const hooks = [
    () => assert.fail("no list"),
    () => Promise.resolve(true),
    () => Promise.reject(new Error("late")),
  ];
  for (const hook of hooks) {
    using _listener = rig.station.listen(stay, { accept: hook as unknown as () => boolean });
    assert.deepEqual(await rig.answerTo(SABM), REFUSED);
  }
  assert.deepEqual(messages(rig.events, "error"), [
    "an accept hook failed: no list",
    "an accept hook failed: it must decide at once, and so cannot be async",
    "an accept hook failed: late",
  ]);
});

stationTest("users and peruser limit calls, and an ended link frees its place", async (rig) => {
  rig.station.listen(stay);
  const answers = async (...callers: string[]) => {
    const types = [];
    for (const src of callers) types.push((await rig.answerTo({ ...SABM, src }))[0].slice(-2));
    return types.join(" ");
  };
  assert.equal(await answers("N0AAA", "N0AAA-1", "N0AAA-2", "N0BBB", "N0CCC"), "UA UA DM UA DM");
  // A caller that missed its UA takes no second place.
  await rig.clock.advance("3s");
  assert.equal(await answers("N0BBB"), "UA");
  await rig.answerTo({ type: "DISC", src: "N0AAA" });
  assert.equal(await answers("N0AAA-2", "N0CCC"), "UA DM");
  await rig.station.ports.get("vhf")!.configure({ users: 4 });
  assert.equal(await answers("N0CCC"), "UA");
}, { users: 3, peruser: 2 });

stationTest("an address has one listener on each port", async ({ station, answerTo }) => {
  const hf = new Wire();
  await station.addPort("hf", hf);
  const served: string[] = [];
  for (const name of ["vhf", "hf"]) {
    station.listen(({ port }) => served.push(`${name} ${port}`), { ports: [name] });
  }
  assert.throws(() => station.listen(stay), /listens on N0CALL already/);
  await answerTo(SABM, hf);
  await answerTo(SABM);
  assert.deepEqual(served, ["hf hf", "vhf vhf"]);
});

stationTest("a handler that throws is reported, and its words still arrive", async (rig) => {
  rig.station.listen(async (caller) => {
    await caller.writeLine("Sorry");
    throw new Error("broken");
  });
  assert.deepEqual(await rig.answerTo(SABM), [...ACCEPTED, "N0CALL>N0PEER I"]);
  assert.deepEqual(await rig.answerTo({ type: "RR", nr: 1, pf: false }), ["N0CALL>N0PEER DISC"]);
  assert.deepEqual(messages(rig.events, "error"), ["serving N0PEER failed: broken"]);
});

stationTest("a caller that starts again ends its old connection with a reset", async (rig) => {
  const { station, answerTo, events } = rig;
  station.listen(stay);
  await answerTo(SABM);
  const [old] = station.connections;
  await answerTo({ type: "I", ns: 0, nr: 0, info: "half" });
  assert.deepEqual(await answerTo(SABM), ACCEPTED);
  assert.equal(await old.readLine(), "half");
  await assert.rejects(old.read(), { reason: "reset" });
  assert.deepEqual(station.connections.map(({ state }) => state), ["connected"]);
  assert.equal(messages(events, "reset").length, 1);
});

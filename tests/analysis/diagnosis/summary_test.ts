import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Frame } from "@ax25/ax";
import { Conversations, Diagnosis, reportHtml } from "@ax25/ax/diagnosis";
import { summaryText } from "../../../lib/analysis/diagnosis/summary_text.ts";
import { meanOf } from "../../../lib/analysis/diagnosis/tables.ts";
import { payload } from "../../support/payload.ts";
import { log, packetOf, START } from "./log.ts";
import { diagnose, Scene, visit, withoutTimes } from "./scenes.ts";

const OPENING = ["> SABM P", "< UA F"];

Deno.test("a connection's row has its version, bytes, goodput, resends, round trip and end", () => {
  const packets = log(
    ...OPENING,
    "> I 0 0 abcd",
    "> I 0 0 P abcd",
    "< RR 1 F",
    "< I 0 1 xy",
    "> RR 1",
    "> DISC P",
    "< UA F",
  );
  assert.deepEqual(diagnose(packets).connections(), [{
    id: 1,
    port: "0",
    caller: "N0CALL",
    called: "N0BBS",
    via: [],
    partial: false,
    ax25: "2.0",
    start: "2026-01-01T12:00:00.000Z",
    duration: 8000,
    fromCaller: { bytes: 4, frames: 1, resends: 1, missed: 0, goodput: 4 },
    fromCalled: { bytes: 2, frames: 1, resends: 0, missed: 0, goodput: 2 },
    roundTrip: 1000,
    state: "closed",
    endedBy: "N0CALL",
  }]);
  const [untimed] = diagnose(withoutTimes(packets)).connections();
  assert.deepEqual([untimed.fromCaller.resends, untimed.state, untimed.duration], [
    1,
    "closed",
    undefined,
  ]);
});

Deno.test("each way of ending is told", () => {
  const states = (...lines: string[]) => {
    const diagnosis = diagnose(log(...lines));
    diagnosis.advance(START + 600_000);
    return diagnosis.connections().map(({ state }) => state).join();
  };
  assert.equal(states("> SABM P"), "no-answer");
  assert.equal(states("> SABM P", "< DM F"), "refused");
  assert.equal(states("> SABME P", "< FRMR F", ...OPENING), "open");
  assert.equal(states(...OPENING, "> I 0 0 P a", "< DM F"), "lost");
  assert.equal(states(...OPENING, ...Array(5).fill("> RR 0 P")), "lost");
  assert.equal(states(...OPENING, "> I 0 0 a", ...OPENING), "reset,open");
  assert.equal(states(...OPENING, "> I 0 0 a", "< RR 1", "< UA F"), "closed");
});

Deno.test("a second call that was queued too soon is blamed for the reset that it causes", () => {
  const packets = log(...OPENING, "< I 0 0 Hi", "> SABM P", "> I 0 1 a", "< UA F", "< SABM P");
  assert.deepEqual(diagnose(packets).findings().map(({ title }) => title), [
    "N0CALL calls again before an answer can arrive",
  ]);
});

Deno.test("a digipeated copy is not a resend, and the sender's own count agrees", async () => {
  const scene = await Scene.play({}, (scene) => visit(scene, { via: ["N0DIG", "N1DIG"] }));
  const sent = scene.heard("N0CALL").filter(({ frame, dir }) =>
    dir === "tx" && frame instanceof Frame && frame.type === "I"
  );
  for (const heard of [...scene.captures.values(), withoutTimes(scene.heard())]) {
    const [{ fromCaller, via }, ...more] = diagnose(heard).connections();
    assert.deepEqual([via, more], [["N0DIG", "N1DIG"], []]);
    assert.deepEqual([fromCaller.bytes, fromCaller.frames + fromCaller.resends], [
      4030,
      sent.length,
    ]);
  }
  assert(diagnose(scene.heard()).ladder(1)?.rungs.some(({ copies }) => copies === 2));
});

Deno.test("occupancy measures the bit rate, and comes close to the channel's airtime", async () => {
  const scene = await Scene.play(
    { bitrate: 9600 },
    (scene) => visit(scene, { upload: payload(60_000) }),
  );
  const [{ bitrate, basis, busy, interval = 0, airtime }] = diagnose(scene.heard()).occupancy();
  assert.deepEqual([bitrate, basis], [9600, "measured"]);
  const data = 60_000 * 8 / 9.6;
  assert(airtime > data && airtime < 1.3 * data, `${airtime}`);
  assert(Math.abs(meanOf(busy) * busy.length * interval / airtime - 1) < 0.05);
});

Deno.test("occupancy covers all the time in wider intervals, or only the latest span", () => {
  const [whole, recent] = [new Diagnosis(), new Diagnosis({ span: 600_000 })];
  for (let minute = 0; minute < 1440; minute++) {
    const packet = packetOf({ src: "N0CALL", dest: "ID" }, START + 60_000 * minute);
    for (const each of [whole, recent]) each.add(packet);
  }
  assert.deepEqual(whole.occupancy()[0].frames, Array(144).fill(10));
  assert.equal(recent.occupancy()[0].frames.filter(Boolean).length, 10);
  recent.advance(START + 2 * 86_400_000);
  assert.deepEqual(recent.occupancy()[0].busy, Array(120).fill(0));
});

Deno.test("every table is capped, and a long ladder keeps its start, its trouble and its end", () => {
  const diagnosis = new Diagnosis();
  for (let i = 0; i < 10_000; i++) {
    diagnosis.add(packetOf({ src: `N${i}`, dest: "N0BBS", type: "SABM" }, START, `${i % 100}`));
  }
  const { stations, connections, occupancy, forgotten } = diagnosis.summary();
  assert(stations.length <= 4096 && stations.length + forgotten.stations === 10_000);
  assert.deepEqual([connections.length, occupancy.length, diagnosis.ladder(1)], [
    512,
    64,
    undefined,
  ]);

  const lines = Array.from(
    { length: 2000 },
    (_, i) => [`> I ${i % 8} 0 n${i}`, `< RR ${(i + 1) % 8}`],
  ).flat();
  const { rungs } = diagnose(log(...OPENING, ...lines.toSpliced(2001, 0, lines[2000]))).ladder(1)!;
  assert.deepEqual([rungs[0].index, rungs.at(-1)?.index, rungs.length], [0, 4002, 147]);
  assert.deepEqual(rungs.filter(({ note }) => note).map(({ text }) => text), ["n1000"]);
});

Deno.test("no run of frames at any times breaks a diagnosis or gives a figure that is no number", async () => {
  const number = fc.nat(127);
  const step = fc.record({
    way: fc.boolean(),
    type: fc.constantFrom(
      ...[
        "I",
        "I",
        "I",
        "RR",
        "RNR",
        "REJ",
        "SREJ",
        "SABM",
        "SABME",
        "UA",
        "DM",
        "DISC",
        "FRMR",
        "XID",
      ] as const,
    ),
    modulo: fc.constantFrom(...[8, 8, 128] as const),
    ns: number,
    nr: number,
    pf: fc.boolean(),
    own: fc.boolean(),
    via: fc.constantFrom("", "N0DIG", "N0DIG*"),
    time: fc.option(fc.oneof(fc.nat(20_000), fc.nat(4e12)), { nil: undefined }),
  });
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: "max" }), (steps) => {
      const diagnosis = new Diagnosis();
      const conversations = new Conversations(["N0CALL"], () => {});
      for (const { way, type, modulo, ns, nr, pf, own, via, time } of steps) {
        const [src, dest] = way ? ["N0CALL", "N0BBS"] : ["N0BBS", "N0CALL"];
        const numbers = type === "I"
          ? { ns: ns % modulo, nr: nr % modulo, info: `${ns % 3}` }
          : /^(RN?R|S?REJ)$/.test(type)
          ? { nr: nr % modulo }
          : {};
        const packet = {
          ...packetOf({ src, dest, via, type, modulo, pf, ...numbers }, time),
          dir: own ? "tx" as const : undefined,
        };
        diagnosis.add(packet);
        conversations.add(packet);
      }
      conversations.end();
      assert.doesNotMatch(JSON.stringify(diagnosis.summary()), /null|(?<!"at)":-/);
      assert.doesNotMatch(
        summaryText(diagnosis.summary()) + reportHtml(diagnosis),
        /NaN|undefined|Infinity/,
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

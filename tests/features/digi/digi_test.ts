import assert from "node:assert/strict";
import { once } from "node:events";
import process from "node:process";
import * as fc from "fast-check";
import { createFrame, decodeFrame, encodeFrame, Frame } from "@ax25/ax";
import { digipeat } from "../../../lib/features/digi/digipeat.ts";
import { Digipeater } from "../../../lib/features/digi/digipeater.ts";
import { DIGI_DEFAULTS } from "../../../lib/features/digi/settings.ts";
import { relayTest } from "../relay_rig.ts";

const VHF = { vhf: {} };
const SABM = { dest: "N0BBS", type: "SABM", pf: true } as const;
const routes = (lines: string[]) => lines.map((line) => line.split(":")[0]);

relayTest(
  "a digipeater leaves WIDEn-N alone unless it is asked",
  VHF,
  async ({ station, hear }) => {
    using _ = digipeat(station);
    assert.deepEqual(await hear("vhf", { via: "WIDE1-1" }), []);
    assert.deepEqual(await hear("vhf", { via: "N0DIG", info: "x" }), ["vhf N0CAR>APRS,N0DIG*:x"]);
  },
);

relayTest("a UI frame is a duplicate for 30 s, whatever its path or padding", VHF, async (rig) => {
  const { station, hear, clock } = rig;
  using _ = digipeat(rig.station, { wide: true });
  assert.equal((await hear("vhf", { via: "WIDE2-2", info: ">a" })).length, 1);
  await clock.advance("29s");
  assert.deepEqual(await hear("vhf", { via: "N0ONE*,WIDE2-1", info: ">a \r" }), []);
  assert.equal((await hear("vhf", { via: "WIDE2-2", info: ">b" })).length, 1);
  assert.equal((await hear("vhf", { via: "WIDE2-2", info: ">a", dest: "APRS-1" })).length, 1);
  await clock.advance("1s");
  assert.equal((await hear("vhf", { via: "WIDE2-2", info: ">a" })).length, 1);

  await station.sendUI("APRS", ">ours", { call: "N0DIG-5", via: "WIDE2-2" });
  rig.sent();
  assert.deepEqual(await hear("vhf", { src: "N0DIG-5", via: "N0ONE*,WIDE2-1", info: ">ours" }), []);
  assert.deepEqual(await hear("vhf", { src: "N0DIG", via: "WIDE2-1", info: ">old" }), []);
});

relayTest(
  "every retry of a link is repeated at once, with its path kept",
  VHF,
  async ({ station, hear }) => {
    using _ = digipeat(station, {
      aliases: ["HILL"],
      wide: true,
      preempt: true,
      viscous: "5s",
      rate: 1,
    });
    for (let tries = 0; tries < 3; tries++) {
      assert.deepEqual(routes(await hear("vhf", { ...SABM, via: "HILL,N0TWO" })), [
        "vhf N0CAR>N0BBS,HILL*,N0TWO",
      ]);
    }
    assert.deepEqual(await hear("vhf", { ...SABM, via: "WIDE2-2" }), []);
    assert.deepEqual(await hear("vhf", { ...SABM, via: "N0ONE,N0DIG" }), []);
  },
);

relayTest(
  "prefixes, old names and excessive paths follow the settings",
  VHF,
  async ({ station, hear }) => {
    using _ = digipeat(station, {
      wide: true,
      traced: ["ma"],
      untraced: ["WIDE"],
      legacy: true,
      maxhops: 2,
      excess: "drop",
    });
    const results: Record<string, string> = {
      "MA2-2": "N0DIG*,MA2-1",
      "WIDE2-2": "WIDE2-1",
      "RELAY,WIDE": "N0DIG*,WIDE",
      "TRACE2-2": "N0DIG*,TRACE2-1",
      "WIDE3-1": "",
      "WIDE1*,WIDE2-2": "",
      "N0ONE,N0TWO*,MA2-1": "",
    };
    for (const [via, path] of Object.entries(results)) {
      assert.deepEqual(
        routes(await hear("vhf", { via, info: via })),
        path ? [`vhf N0CAR>APRS,${path}`] : [],
      );
    }
  },
);

relayTest("a viscous digipeater gives way to another, but not to the sender", VHF, async (rig) => {
  const { station, hear, clock, sent } = rig;
  using _ = digipeat(station, { wide: true, viscous: "5s" });
  for (const info of ["traced", "untraced", "alone"]) {
    assert.deepEqual(await hear("vhf", { via: "WIDE2-2", info }), []);
  }
  assert.equal((await hear("vhf", { via: "N0DIG", info: "named" })).length, 1);
  await hear("vhf", { via: "N0ONE*,WIDE2-1", info: "traced" });
  await hear("vhf", { via: "WIDE2-1", info: "untraced" });
  await hear("vhf", { via: "WIDE2-2", info: "alone" });
  await clock.advance("4900ms");
  assert.deepEqual(sent(), []);
  await clock.advance("20s");
  assert.deepEqual(sent(), ["vhf N0CAR>APRS,N0DIG*,WIDE2-1:alone"]);
  await hear("vhf", { via: "WIDE2-2", info: "still held at the close" });
});

relayTest("each kind of frame has its own rate", VHF, async ({ station, hear, clock }) => {
  const reasons = new Set<string>();
  using _ = digipeat(station, {
    rate: 3,
    linkrate: 5,
    onDecision: ({ reason }) => reasons.add(reason),
  });
  const sent: string[] = [];
  for (let n = 0; n < 10; n++) {
    sent.push(
      ...await hear("vhf", { via: "N0DIG", info: `${n}` }),
      ...await hear("vhf", { ...SABM, via: "N0DIG" }),
    );
  }
  assert.deepEqual([sent.length, sent.filter((line) => line.includes("SABM")).length], [8, 5]);
  assert(
    reasons.has("over the rate of 3 a minute") && reasons.has("over the linkrate of 5 a minute"),
  );
  await clock.advance("1m");
  assert.equal((await hear("vhf", { via: "N0DIG", info: "9" })).length, 1);
});

const TWO = { vhf: { aliases: ["TWO"], exclude: ["N0BAD"] }, uhf: { call: "N0DIG-7" } };

relayTest(
  "routes cross ports by their filters, under each port's names and rules",
  TWO,
  async ({ station, hear }) => {
    const across = [{ from: "vhf", to: "uhf", filter: "dest N0BBS,APRS" }, {
      from: "uhf",
      to: "vhf",
    }];
    using _ = digipeat(station, {
      ports: ["vhf"],
      routes: across,
      wide: true,
      filter: "not text secret",
    });
    assert.deepEqual(await hear("vhf", { via: "WIDE2-2", info: "a" }), [
      "vhf N0CAR>APRS,N0DIG*,WIDE2-1:a",
      "uhf N0CAR>APRS,N0DIG-7*,WIDE2-1:a",
    ]);
    assert.deepEqual(await hear("uhf", { via: "N0ONE*,WIDE2-1", info: "a" }), []);
    assert.deepEqual(await hear("vhf", { via: "TWO", dest: "CQ" }), ["vhf N0CAR>CQ,N0DIG*:"]);
    assert.deepEqual(await hear("uhf", { via: "TWO", dest: "QST" }), []);
    assert.deepEqual(routes(await hear("uhf", { ...SABM, via: "N0DIG-7" })), [
      "vhf N0CAR>N0BBS,N0DIG*",
    ]);
    assert.deepEqual(await hear("vhf", { via: "N0DIG", src: "N0BAD-3" }), []);
    assert.deepEqual(await hear("vhf", { via: "N0DIG", info: "secret" }), []);
  },
);

relayTest("two receivers with one transmitter repeat a frame once", {
  vhf: {},
  aux: { txport: "vhf" },
}, async ({ station, hear }) => {
  using _ = digipeat(station, { wide: true, routes: [{ from: "aux", to: "vhf" }] });
  assert.deepEqual(await hear("aux", { via: "WIDE2-1" }), ["vhf N0CAR>APRS,N0DIG*:"]);
  assert.deepEqual(await hear("vhf", { via: "WIDE2-1" }), []);
});

relayTest("no byte outside the entry acted on changes", VHF, async ({ station }) => {
  const port = station.ports.get("vhf")!;
  const frames = fc.tuple(
    fc.uint8Array({ minLength: 1 }),
    fc.array(fc.integer({ min: 0, max: 7 }), { minLength: 4, maxLength: 4 }),
  );
  fc.assert(fc.property(frames, ([body, spare]) => {
    const header = encodeFrame(createFrame({ src: "N0CAR", dest: "N0BBS", via: "N0DIG,N0TWO" }))
      .subarray(0, 28);
    const raw = Uint8Array.from([...header, ...body]);
    spare.forEach((bits, i) =>
      raw[7 * i + 6] = raw[7 * i + 6] & 0x1f | (i < 2 ? bits : bits & 3) << 5
    );
    const frame = decodeFrame(raw);
    assert(frame instanceof Frame);
    const digipeater = new Digipeater(DIGI_DEFAULTS, { call: station.call!, ports: station.ports });
    const [{ sent }, ...more] = digipeater.heard(frame, port, 0);
    assert.deepEqual([encodeFrame(sent!), more], [raw.with(20, raw[20] | 0x80), []]);
  }));
  await Promise.resolve();
});

relayTest(
  "a frame that would outgrow the longest one is dropped",
  VHF,
  async ({ station, hear }) => {
    using _ = digipeat(station, { wide: true });
    assert.deepEqual(await hear("vhf", { via: "WIDE2-2", info: "x".repeat(4096 - 23) }), []);
    assert.equal((await hear("vhf", { via: "WIDE2-1", info: "x".repeat(4096 - 23) })).length, 1);
  },
);

relayTest("a script's mistakes are refused", VHF, async ({ station }) => {
  assert.throws(() => digipeat(station, { ports: ["vfh"] }), /no port is named "vfh"/);
  assert.throws(() => digipeat(station, { viscous: "5" }), /viscous: "5" needs a unit/);
  assert.throws(() => digipeat(station, { maxhops: 2 }), /maxhops: has no effect unless wide/);
  await Promise.resolve();
});

relayTest("an onDecision that fails becomes a warning, and stops nothing", VHF, async (rig) => {
  const warned = once(process, "warning");
  using _ = digipeat(rig.station, {
    wide: true,
    viscous: "5s",
    onDecision: () => assert.fail("mine"),
  });
  await rig.hear("vhf", { via: "WIDE1-1", info: "x" });
  await rig.clock.advance("6s");
  assert.deepEqual(rig.sent(), ["vhf N0CAR>APRS,N0DIG*:x"]);
  assert.equal((await warned)[0].message, "onDecision failed: mine");
});

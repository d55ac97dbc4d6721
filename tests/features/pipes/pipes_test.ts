import assert from "node:assert/strict";
import { createFrame, Station } from "@ax25/ax";
import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
import { pipeSchema } from "../../../lib/features/pipes/descriptor.ts";
import { validate } from "../../../lib/base/schema.ts";
import { identifyPorts } from "../../../lib/features/beacons/service.ts";
import { startPipes } from "../../../lib/features/pipes/service.ts";
import { readBytes } from "../../support/simulation.ts";
import { relayTest } from "../relay_rig.ts";

const PORTS = { vhf: { exclude: ["N0BAD"] }, uhf: {}, bbs: {} };
const SABM = { dest: "N0BBS", type: "SABM", pf: true } as const;
const UA = { src: "N0BBS", dest: "N0CAR", type: "UA", pf: true } as const;
const places = (lines: string[]) => lines.map((line) => line.split(" ")[0]).join();

function pipe(station: Station, pipes: object[], log: string[] = []) {
  return startPipes(
    station,
    pipes.map((each) => validate(pipeSchema, each)),
    undefined,
    (line) => log.push(line),
  );
}

relayTest(
  "a pipe copies what its filter picks, one way and unchanged",
  PORTS,
  async ({ station, hear }) => {
    using _ = pipe(station, [{ from: "vhf", to: "bbs", filter: "dest N0BBS" }]);
    assert.deepEqual(await hear("vhf", { dest: "N0BBS", via: "A*,B", info: "x" }), [
      "bbs N0CAR>N0BBS,A*,B:x",
    ]);
    for (let tries = 0; tries < 11; tries++) assert.equal(places(await hear("vhf", SABM)), "bbs");
    assert.deepEqual(await hear("vhf", { dest: "CQ" }), []);
    assert.deepEqual(await hear("vhf", { ...SABM, src: "N0BAD" }), []);
    assert.deepEqual(await hear("bbs", UA), []);
  },
);

relayTest(
  "a two-way pipe brings answers to the port where the caller last was",
  PORTS,
  async (rig) => {
    const { station, hear, clock } = rig;
    using _ = pipe(
      station,
      ["vhf", "uhf"].map((from) => ({ from, to: "bbs", filter: "dest N0BBS", twoway: true })),
    );
    assert.deepEqual(await hear("bbs", UA), []);
    for (const port of ["vhf", "uhf"]) {
      assert.equal(places(await hear(port, SABM)), "bbs");
      assert.equal(places(await hear("bbs", UA)), port);
    }
    assert.deepEqual(await hear("bbs", { ...UA, dest: "N0CAR-1" }), []);
    await clock.advance("61m");
    assert.deepEqual(await hear("bbs", UA), []);
  },
);

relayTest(
  "the station's own traffic is copied only on request, and copies never are",
  PORTS,
  async (rig) => {
    const { station, hear, clock, sent } = rig;
    using _ = pipe(station, [
      { from: "vhf", to: "uhf" },
      { from: "vhf", to: "bbs", own: true },
      { from: "bbs", to: "uhf", own: true },
    ]);
    assert.equal(places(await hear("vhf", { dest: "N0DIG" })), "bbs");
    await station.sendUI("ID", "hello", { port: "vhf" });
    await clock.advance("10ms");
    assert.equal(places(sent()), "vhf,bbs");
  },
);

relayTest(
  "a broadcast goes once to each other port, once its path is done",
  PORTS,
  async ({ station, hear }) => {
    using _ = pipe(station, [{
      broadcast: ["MAIL"],
      ports: ["vhf", "uhf", "bbs"],
      filter: "src N0BBS",
    }]);
    const mail = { src: "N0BBS", dest: "MAIL", info: "Mail for N0CAR" };
    assert.deepEqual(await hear("bbs", { ...mail, via: "N0ONE" }), []);
    assert.equal(places(await hear("bbs", { ...mail, via: "N0ONE*" })), "vhf,uhf");
    for (const port of ["vhf", "uhf", "bbs"]) assert.deepEqual(await hear(port, mail), []);
    assert.deepEqual(await hear("bbs", { ...mail, dest: "ALL" }), []);
    assert.deepEqual(await hear("vhf", { dest: "MAIL" }), []);
    assert.deepEqual(await hear("vhf", { ...SABM, src: "N0BBS", dest: "MAIL" }), []);
  },
);

relayTest("a pipe keeps to its rate, and says so once", PORTS, async ({ station, hear }) => {
  const log: string[] = [];
  using _ = pipe(station, [{ from: "vhf", to: "uhf", rate: 4 }], log);
  let count = 0;
  for (let n = 0; n < 20; n++) count += (await hear("vhf", { info: `${n}` })).length;
  assert.deepEqual([count, log], [4, ["frames from vhf to uhf are over the rate of 4 a minute"]]);
});

/** Two channels, with a bridge for each list of pipes between its ports a and b. */
function bridged(
  bridges: object[][],
  body: (left: Station, right: Station, clock: VirtualClock, frames: () => number) => Promise<void>,
) {
  const clock = new VirtualClock();
  const [a, b] = [1, 2].map((seed) => new SimulatedChannel({ clock, seed, bitrate: 9600 }));
  return clock.run(async () => {
    await using stack = new AsyncDisposableStack();
    for (const [index, pipes] of bridges.entries()) {
      const ports = { a: a.port(), b: b.port() };
      stack.use(
        pipe(stack.use(await Station.open({ call: `N0PIPE-${index}`, clock, ports })), pipes),
      );
    }
    const left = stack.use(
      await Station.open({ call: "N0CAR", clock, ports: { radio: a.port({ ax25: "2.0" }) } }),
    );
    const right = stack.use(
      await Station.open({ call: "N0BBS", clock, ports: { radio: b.port() } }),
    );
    await body(left, right, clock, () => a.stats.frames + b.stats.frames);
  });
}

const [AB, BA] = [{ from: "a", to: "b" }, { from: "b", to: "a" }];
const LOOPS = {
  "two bridges, one for each way": [[AB], [BA]],
  "two bridges for both ways": [[AB, BA], [AB, BA]],
  "four bridges that multiply frames": [[AB], [AB], [BA], [BA]],
};
for (const [name, bridges] of Object.entries(LOOPS)) {
  Deno.test(`frames die out in a loop of ${name}`, () =>
    bridged(bridges, async (left, _right, clock, frames) => {
      await left.sendUI("CQ", "hello");
      await clock.advance("10m");
      assert(frames() >= 2 && frames() <= 1 + bridges.length, `${frames()} UI frames`);
      const before = frames();
      await left.ports.get("radio")!.send(
        createFrame({ src: "N0CAR", dest: "N0FAR", type: "I", ns: 0, nr: 0, info: "x" }),
      );
      await clock.advance("2m");
      const settled = frames();
      await clock.advance("1h");
      assert(settled > before + 1 && settled < 100, `${settled} frames`);
      assert.equal(frames(), settled);
    }));
}

Deno.test("a link through a two-way pipe carries a file whose frames all look alike", () =>
  bridged([[{ ...AB, twoway: true }]], async (left, right) => {
    const file = new Uint8Array(64 * 1024);
    const received = Promise.withResolvers<Uint8Array>();
    right.listen(async (caller) => received.resolve(await readBytes(caller)));
    const link = await left.connect("N0BBS");
    await link.write(file);
    await link.close();
    assert.deepEqual(await received.promise, file);
  }));

relayTest(
  "opposite pipes that copy the station's own IDs do not bring about more of them",
  { vhf: {}, uhf: {} },
  async ({ station, clock, sent }) => {
    using _ = pipe(station, [
      { from: "vhf", to: "uhf", own: true },
      { from: "uhf", to: "vhf", own: true },
    ]);
    const idOf = (info: string) => createFrame({ src: "N0DIG", dest: "ID", info });
    const identification = identifyPorts(station, ({ name }) => idOf(name), 600_000);
    await station.sendUI("CQ", "once", { port: "vhf" });
    await clock.advance("15m");
    assert.equal(sent().filter((line) => line.includes(">ID:")).length, 4);
    await clock.advance("5h");
    identification.close();
    assert.deepEqual(sent(), []);
  },
);

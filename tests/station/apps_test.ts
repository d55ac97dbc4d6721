import assert from "node:assert/strict";
import { type Connection, type RunningApp, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { quietStation, visit } from "../support/visit.ts";
import { Simulation } from "../support/simulation.ts";

const where = ({ addresses }: RunningApp) => [...addresses].map((each) => each.join(":")).join(" ");

function simulated(
  name: string,
  work: (sim: Simulation, host: Station, user: Station) => Promise<void>,
) {
  Deno.test(name, () => {
    const sim = new Simulation();
    return sim.run(async () =>
      work(sim, await sim.station("N0BBS-1"), await sim.station("N0CALL"))
    );
  });
}

simulated(
  "apps take the station's address and then the next free SSID, port by port",
  async (sim, host) => {
    await host.addPort("uhf", sim.channel.port());
    assert.equal(where(host.addApp(echo, { ports: ["radio"] })), "radio:N0BBS-1");
    assert.equal(where(host.addApp(echo)), "radio:N0BBS-2 uhf:N0BBS-1");
    host.listen(echo, { call: "N0BBS-3" });
    assert.equal(where(host.addApp(echo)), "radio:N0BBS-4 uhf:N0BBS-2");
    const aliased = (options: object) => where(host.addApp(echo, { ports: ["uhf"], ...options }));
    assert.equal(aliased({ call: "myecho" }), "uhf:MYECHO");
    assert.equal(aliased({ call: "MYECHO" }), "uhf:MYECHO-1");
    assert.equal(aliased({ call: "MYECHO", ssid: 5 }), "uhf:MYECHO-5");
    assert.equal(aliased({ call: "MYECHO-9" }), "uhf:MYECHO-9");
  },
);

simulated("a clash names both apps, and an app that cannot be added leaves no trace", (_, host) => {
  host.addApp(echo, { ssid: 5 });
  let starts = 0;
  const game = { name: "game", start: () => (starts++, { serve: echo }) };
  assert.throws(() => host.addApp(game, { ssid: 5 }), /app game and app echo both want N0BBS-5/);
  assert.throws(
    () => host.addApp(game, { call: "N0BBS-5", ports: ["radio"] }),
    /game and app echo/,
  );
  assert.throws(() => host.listen(echo, { call: "N0BBS-5" }), /app echo listens on N0BBS-5/);
  assert.throws(() => host.addApp(game, { ports: ["radoi"] }), /did you mean "radio"/);
  assert.throws(() => host.addApp(game, { ssid: 16 }), /from 0 to 15/);
  assert.throws(() => host.addApp(game, { call: "GAME-1", ssid: 2 }), /disagree/);
  assert.throws(() => host.addApp({ start: () => assert.fail("no disk") }), /no disk/);
  assert.deepEqual([starts, host.apps.length], [0, 1]);
  for (let i = 0; i < 15; i++) host.addApp(echo);
  assert.equal(where(host.apps[15]), "radio:N0BBS");
  assert.throws(() => host.addApp(game), /every SSID of N0BBS is taken on port radio/);
  return Promise.resolve();
});

simulated("addresses follow the ports as they come and go", async (sim, host, user) => {
  const everywhere = host.addApp(echo);
  const pinned = host.addApp((caller) => caller.writeLine("pinned"), { ssid: 2, ports: ["radio"] });
  await host.removePort("radio");
  assert.deepEqual([where(everywhere), where(pinned)], ["", ""]);
  const fixed = host.addApp(echo, { ssid: 1 });
  await host.addPort("radio", sim.channel.port());
  assert.deepEqual([everywhere, pinned, fixed].map(where), [
    "radio:N0BBS-3",
    "radio:N0BBS-2",
    "radio:N0BBS-1",
  ]);
  assert.equal(await (await user.connect("N0BBS-2")).readLine(), "pinned");
});

simulated("a removed app keeps its links, and stops after the last", async (sim, host, user) => {
  let stops = 0;
  const app = host.addApp({ start: () => ({ serve: echo, stop: () => stops++ }) });
  const link = await user.connect("N0BBS-1");
  app.close();
  assert.deepEqual(host.apps, []);
  await assert.rejects(user.connect("N0BBS-1", { call: "N0CALL-2" }), /refused/);
  await link.writeLine("still here");
  assert.deepEqual([await link.readLine(), stops], ["still here", 0]);
  await link.close();
  await sim.sleep(1000);
  app.close();
  await host.close();
  assert.equal(stops, 1);
});

simulated(
  "closing the station stops its apps, even one that never returns",
  async (sim, host, user) => {
    let stopped = false;
    host.addApp({
      start: () => ({ serve: () => new Promise(() => {}), stop: () => stopped = true }),
    });
    const link = await user.connect("N0BBS-1");
    const guest = visit(host.apps[0]);
    const before = sim.clock.now();
    await host.close();
    assert(stopped && sim.clock.now() - before < 20_000);
    assert.deepEqual([await link.closed, await guest.link.closed], ["remote", "remote"]);
    assert.throws(() => host.addApp(echo), /closed/);
  },
);

simulated(
  "an app that throws is logged, and hangs up on that caller alone",
  async (sim, host, user) => {
    host.addApp(async function fragile(caller) {
      for await (const line of caller.lines()) {
        await caller.writeLine(line);
        if (line !== "fine") throw new Error(line);
      }
    });
    const [a, b] = [
      await user.connect("N0BBS-1"),
      await user.connect("N0BBS-1", { call: "N1CALL" }),
    ];
    await a.writeLine("\x1b[2J");
    assert.deepEqual(await Array.fromAsync(a.lines()), ["\x1b[2J"]);
    await b.writeLine("fine");
    assert.equal(await b.readLine(), "fine");
    assert.deepEqual(
      sim.events.filter(({ type }) => type === "error").map(({ message }) => message),
      ["fragile: serving N0CALL failed: <0x1b>[2J"],
    );
  },
);

simulated("either accept hook can refuse a call", async (_, host, user) => {
  host.addApp(
    { start: () => ({ serve: echo, accept: ({ remote }) => remote.ssid !== 1 }) },
    { accept: ({ remote }) => remote.ssid !== 2 },
  );
  await assert.rejects(user.connect("N0BBS-1", { call: "N0CALL-1" }), /refused/);
  await assert.rejects(user.connect("N0BBS-1", { call: "N0CALL-2" }), /refused/);
  assert.equal((await user.connect("N0BBS-1")).state, "connected");
});

simulated(
  "lines end without waiting, are edited, survive bad UTF-8 and have a cap",
  async (_, host, user) => {
    host.addApp(async (caller) => {
      for await (const line of caller.lines()) {
        await caller.writeLine(line.length > 9 ? `${line.length}` : `[${line}]`);
      }
    });
    const link = await user.connect("N0BBS-1");
    const cases: [string | Uint8Array, ...string[]][] = [
      ["cr\r", "[cr]"],
      ["\nlf\n", "[lf]"],
      ["crlf\r\n\r", "[crlf]", "[]"],
      ["ax\bé\x7fb\r", "[ab]"],
      [Uint8Array.of(0x61, 0xff, 0xc3, 0x0d), "[a\ufffd\ufffd]"],
      [`${"x".repeat(5000)}\r`, "4096", "904"],
    ];
    for (const [sent, ...lines] of cases) {
      await link.write(sent);
      for (const line of lines) assert.equal(await link.readLine(), line);
    }
  },
);

Deno.test("an app's small writes are gathered into full frames", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const [host, user] = [await sim.station("N0BBS", { paclen: 128 }), await sim.station("N0CALL")];
    const sizes: number[] = [];
    user.router.on((frame) => frame.type === "I", (frame) => sizes.push(frame.info.length));
    host.addApp(async (caller) => {
      for (let i = 0; i < 100; i++) await caller.writeLine("hi");
    });
    assert.equal((await Array.fromAsync((await user.connect("N0BBS")).lines())).length, 100);
    assert.deepEqual(sizes, [128, 128, 44]);
  });
});

simulated(
  "an app or a caller that never reads holds the other up, and not memory",
  async (sim, host, user) => {
    const flood = async (link: Connection) => {
      while (true) await link.write("x".repeat(1000));
    };
    host.addApp((caller) => caller.closed);
    host.addApp(flood);
    flood(await user.connect("N0BBS-1")).catch(() => {});
    await user.connect("N0BBS-2");
    await sim.sleep(3_600_000);
    const held = host.connections.map(({ stats }) =>
      stats.received + stats.delivered + stats.pending
    );
    assert(
      held.length === 2 && held.every((bytes) => bytes > 30_000 && bytes < 120_000),
      `${held}`,
    );
  },
);

simulated(
  "a caller is the sysop by its port, and never by its callsign",
  async (sim, host, user) => {
    host.addApp((caller) => caller.writeLine(`${caller.sysop}`));
    const ask = async (call: string) => (await user.connect("N0BBS-1", { call })).readLine();
    assert.equal(await ask("N0BBS"), "false");
    await host.ports.get("radio")?.configure({ sysop: true });
    await sim.sleep(10_000);
    assert.equal(await ask("N0CALL"), "true");
  },
);

Deno.test("an app serves a connection from anywhere, with its settings and the log", async () => {
  await using station = await quietStation();
  const app = station.addApp<{ word: string }>((caller, { settings, log, name }) => {
    log("a\nb");
    return caller.writeLine(`${name} ${settings.word}`);
  }, { name: "greeter", settings: { word: "hi" } });
  const guest = visit(app);
  await guest.served;
  assert.equal(await guest.upTo(), "greeter hi\n");
  assert.deepEqual(station.events, [{
    type: "notice",
    app: "greeter",
    message: "greeter: a<0x0a>b",
  }]);
  app.close();
  assert.equal(await visit(app).upTo(), "");
  await using deaf = await Station.open();
  assert.throws(() => deaf.addApp(echo), /no callsign/);
});

import assert from "node:assert/strict";
import { type Connection, Station } from "../../lib/mod.ts";
import { startAx } from "../support/command.ts";
import { ask, INFO, linBpqNode } from "../support/linbpq.ts";
import { payload } from "../support/payload.ts";
import { testInNetwork } from "../support/private_network.ts";
import { readBytes } from "../support/simulation.ts";
import { SkippingClock } from "../support/skipping_clock.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const NEEDS = { env: ["LINBPQ"] };
const WEST = { call: "N0BPQ-1", alias: "WEST", neighbour: "N0AX-1", udp: 10_000 };
const EAST = { call: "N1BPQ-1", alias: "EAST", neighbour: "N0AX-1", udp: 10_010 };
const OUTCOME = /Connected to|Failure|Busy/;

/** Asks LinBPQ until its answer, which ends where that to VERSION starts, is as wanted. */
async function untilAnswer(user: Connection, command: string, wanted: (answer: string) => boolean) {
  let answer = "";
  const asked = async () => wanted(answer = await ask(user, `${command}\rV`, /Version/));
  await until(asked, () => `another answer to ${command} than:\n${answer}`, 120);
}

testInNetwork(
  NEEDS,
  "two LinBPQ nodes learn of ax serve and its app, and call each other through it",
  async () => {
    await using west = await linBpqNode(WEST);
    await using east = await linBpqNode(EAST);
    using folder = tempFolder();
    const file = folder.file(
      "station.yaml",
      JSON.stringify({
        call: "N0AX-1",
        alias: "MIDDLE",
        ports: { west: { url: west.url, quality: 200 }, east: { url: east.url, quality: 200 } },
        apps: [{ use: "echo", alias: "MIRROR", quality: 200 }],
      }),
    );
    await using serve = startAx(["serve", "--config", file]);
    const user = await west.login();
    await untilAnswer(
      user,
      "N",
      (nodes) => /EAST:N1BPQ-1 +MIDDLE:N0AX-1 +MIRROR:N0AX-2/.test(nodes),
    );
    assert.match(await ask(user, "C EAST", OUTCOME), /Connected to EAST:N1BPQ-1$/);
    assert.match(await ask(user, "I", /Line 19/), /^EAST:N1BPQ-1} Line 0/);
    assert.match(await ask(user, "C MIRROR", OUTCOME), /Connected to MIRROR:N0AX-2$/);
    assert.equal(await ask(user, "Hello", /./), "Hello");
    await serve.shows(/NET.ROM from N1BPQ-1: N0USER connected to N0AX-2/);
  },
);

testInNetwork(
  NEEDS,
  "a circuit to LinBPQ carries binary data both ways, and passes its check",
  async () => {
    await using west = await linBpqNode({
      ...WEST,
      node: ["APPLICATION 1,ABOUT,INFO,N0BPQ-5,ABOUT,200"],
    });
    const clock = new SkippingClock();
    const ports = { west: { url: west.url, quality: 200 } };
    await using station = await Station.open({ call: "N0AX-1", alias: "MIDDLE", ports, clock });
    const netrom = station.netrom!;
    const about = await netrom.waitFor("ABOUT", { signal: AbortSignal.timeout(60_000) });
    assert.deepEqual([`${about.call}`, about.routes[0].quality], ["N0BPQ-5", 156]);
    await assert.rejects(netrom.connect("WEST", { service: 999 }), { reason: "refused" });

    const circuit = await station.connect("WEST", { call: "N0HAM" });
    // After a long silence, a circuit checks on its peer.
    const { sent, received } = netrom.stats;
    clock.skip(15 * 60_000);
    await until(() => netrom.stats.sent > sent && netrom.stats.received > received);
    assert((await ask(circuit, "I", /Line 19/)).replace(" \n", "\n").includes(INFO.join("\n")));

    const called = new Promise<Connection>((resolve) =>
      west.user.listen((caller) => (resolve(caller), caller.closed))
    );
    assert.match(await ask(circuit, "C 2 N0USER", OUTCOME), /Connected to N0USER$/);
    const [caller, down, up] = [await called, payload(5000, 1), payload(4000, 2)];
    assert.equal(`${caller.remote}`, "N0HAM-15");
    await Promise.all([circuit.write(down), caller.write(up)]);
    assert.deepEqual(await readBytes(caller, down.length), down);
    assert.deepEqual(await readBytes(circuit, up.length), up);
    assert.equal(netrom.circuits[0].resends, 0);
    await circuit.close();
    assert.equal(await caller.closed, "remote");

    // LinBPQ accepts a call under its app's callsign, and sends the data under its own.
    const app = await station.connect("ABOUT");
    assert.match(await ask(app, "V", /Version/), /Line 19/);
    // It answers a disconnect that is marked as incomplete, long before ax would repeat that.
    await app.write(payload(5000));
    app.abort();
    await until(() => netrom.circuits.length === 0);
  },
);

// LinBPQ sends its first probe after more than a minute.
testInNetwork(
  { env: ["LINBPQ", "AX_SLOW_TESTS"] },
  "INP3 routes cross ax between LinBPQ nodes, and are withdrawn",
  async () => {
    const inp3 = { port: ["ENABLEINP3=1"], node: ["PREFERINP3ROUTES=1"] };
    await using west = await linBpqNode({ ...WEST, ...inp3 });
    await using east = await linBpqNode({ ...EAST, ...inp3 });
    // With this mintxquality, broadcasts name no other node. Only WEST is offered INP3.
    const rules = { quality: 200, mintxquality: 255 };
    const ports = {
      west: { url: west.url, ...rules, inp3: true },
      east: { url: east.url, ...rules },
    };
    await using station = await Station.open({ call: "N0AX-1", alias: "MIDDLE", ports });
    const isTimed = (name: string) => station.netrom?.node(name)?.routes[0].hops === 1;
    await until(() => isTimed("WEST") && isTimed("EAST"), undefined, 300);

    const user = await west.login();
    await untilAnswer(user, "N", (nodes) => nodes.includes("EAST:N1BPQ-1"));
    assert.match(await ask(user, "C EAST", OUTCOME), /Connected to EAST:N1BPQ-1$/);
    await user.close();
    await station.removePort("east");
    await untilAnswer(await west.login(), "N", (nodes) => !nodes.includes("EAST"));
  },
);

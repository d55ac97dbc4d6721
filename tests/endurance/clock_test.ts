import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Station } from "@ax25/ax";
import { mailbox } from "@ax25/ax/apps";
import { VirtualClock } from "@ax25/ax/sim";
import { readHeard } from "../../lib/features/heard/heard.ts";
import { visit } from "../support/visit.ts";
import { site } from "../config/support.ts";
import { tempFolder } from "../support/temp.ts";
import { copyFixtures } from "./support.ts";

const DAY = 86_400_000;
const YEAR = 365 * DAY;

/** Sets the wall clock, and leaves the monotonic one alone. */
function jump(clock: VirtualClock, by: number) {
  const before = clock.wallTime.bind(clock);
  clock.wallTime = () => before() + by;
}

for (const [way, by] of [["forward", YEAR], ["back", -YEAR]] as const) {
  Deno.test(`a jump of the clock ${way} is told once, and disturbs no link, beacon or list`, async () => {
    await using it = await site(
      "ports: { vhf: 'air:a' }\nheard: { size: 2 }\napps: [echo]\nbeacons: [{ every: 30m, text: Hi }]",
    );
    await it.during(async () => {
      await it.user.sendUI("CQ", "early", { call: "N1CALL" });
      await using link = await it.user.connect("N0BBS");
      await it.sim.clock.advance("2m");
      jump(it.sim.clock, by);
      await link.writeLine("still here");
      assert.equal(await link.readLine(), "still here");
      await it.user.sendUI("CQ", "late", { call: "N2CALL" });
      await it.sim.clock.advance("40m");
    });
    const told = RegExp(`the clock jumped ${way}, from 2026-01-01T00:02:\\d+Z to 202[57]-`, "g");
    assert.equal(it.log().match(told)?.length, 1, it.log());
    assert.equal(it.heard.filter((line) => line.endsWith(":Hi")).length, 2);
    assert.deepEqual(readHeard(it.folder.path).map(({ call }) => call).sort(), [
      "N0CALL",
      "N2CALL",
    ]);
  });
}

type Ask = (text: string) => Promise<string>;

/** Runs a mailbox that keeps mail for 90 days, on a clock that starts `ahead` of the fixture's. */
async function runMailbox(
  data: string,
  ahead: number,
  work: (ask: Ask, clock: VirtualClock) => Promise<unknown>,
  messages = 100,
) {
  const clock = new VirtualClock();
  jump(clock, ahead);
  await using station = await Station.open({ call: "N0BBS", data, clock });
  const app = station.addApp(mailbox, { settings: { keep: "90d", messages } });
  await work(async (text) => {
    const caller = visit(app, "N2CALL");
    await using _link = caller.link;
    await caller.upTo(/>\n/);
    return await caller.ask(text);
  }, clock);
}

/** Its folder starts with three messages from the clock's first minutes. */
function mailTest(name: string, work: (data: string) => Promise<void>) {
  Deno.test(name, async () => {
    using data = tempFolder();
    copyFixtures(data.path);
    await work(data.path);
  });
}

function stored(data: string) {
  using database = new DatabaseSync(`${data}/mailbox.db`);
  return database.prepare("SELECT id FROM messages").all().length;
}

mailTest("mail expires on a station that is only ever up for a moment", async (data) => {
  await runMailbox(data, 89 * DAY, async (ask) => assert.match(await ask("R 1"), /ladder/));
  await runMailbox(data, 91 * DAY, async (ask) => {
    assert.equal(await ask("L"), "No messages.");
    assert.equal(await ask("K 1"), "There is no message 1 for you.");
    assert.match(await ask("S N2CALL Room\n/EX"), /saved/);
  }, 3);
  assert.equal(stored(data), 1);
});

mailTest("expired mail comes back if the clock is put right within an hour", async (data) => {
  await runMailbox(data, YEAR, async (ask, clock) => {
    assert.equal(await ask("L"), "No messages.");
    await clock.advance("59m");
    await ask("S N2CALL Meanwhile\n/EX");
    jump(clock, -YEAR);
    assert.match(await ask("R 1"), /ladder/);

    await clock.advance("2d");
    jump(clock, YEAR);
    await ask("L");
    assert.equal(stored(data), 4);
    await clock.advance("1h");
    await ask("L");
    assert.equal(stored(data), 0);
  });
});

mailTest("a message from a clock ten years ahead misdates no other, and expires", async (data) => {
  await runMailbox(data, 10 * YEAR, (ask) => ask("S N2CALL Future\n/EX"));
  await runMailbox(data, DAY, async (ask) => {
    await ask("S N2CALL Present\n/EX");
    assert.match(await ask("L"), /2026-01-02 Present\n.*2026-01-02 Future\n/);
  });
  await runMailbox(data, 92 * DAY, async (ask) => assert.equal(await ask("L"), "No messages."));
});

mailTest(
  "mail that came while the clock was not set outlasts its correction",
  (data) =>
    runMailbox(data, -56 * YEAR, async (ask, clock) => {
      await clock.advance("2h");
      assert.match(await ask("S N2CALL Early\nText\n/EX"), /Message 5 saved/);
      jump(clock, 56 * YEAR);
      await ask("L");
      await clock.advance("2d");
      assert.match(await ask("R 5"), /Early/);
      assert.match(await ask("R 1"), /ladder/);
    }),
);

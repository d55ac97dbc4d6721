import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { mailbox } from "@ax25/ax/apps";
import { VirtualClock } from "@ax25/ax/sim";
import { readHeard } from "../../lib/services/heard.ts";
import { visit } from "../apps/support.ts";
import { site } from "../config/support.ts";
import { tempFolder } from "../support/temp.ts";
import { copyFixtures } from "./support.ts";

const YEAR = 365 * 86_400_000;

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

/** A mailbox that keeps mail for 90 days, and has three messages from the clock's first minutes. */
async function withMailbox(
  wrongBy: number,
  work: (clock: VirtualClock, ask: (text: string) => Promise<string>) => Promise<void>,
) {
  using data = tempFolder();
  copyFixtures(data.path);
  const clock = new VirtualClock();
  jump(clock, wrongBy);
  await using station = await Station.open({ call: "N0BBS", data: data.path, clock });
  const app = station.addApp(mailbox, { settings: { keep: "90d" } });
  await work(clock, async (text) => {
    const caller = visit(app, "N2CALL");
    await using _link = caller.link;
    await caller.upTo(/>\n/);
    return await caller.ask(text);
  });
}

Deno.test("mail outlasts a clock that is ahead, until that has held for a day", () =>
  withMailbox(0, async (clock, ask) => {
    await clock.advance("2d");
    jump(clock, YEAR);
    assert.match(await ask("R 1"), /ladder/);
    await clock.advance("23h");
    assert.match(await ask("R 1"), /ladder/);
    await clock.advance("1h");
    assert.equal(await ask("L"), "No messages.");
  }));

Deno.test("mail outlasts a start with a clock that is ahead", () =>
  withMailbox(YEAR, async (_, ask) => assert.match(await ask("R 1"), /ladder/)));

Deno.test("mail that came while the clock was behind outlasts its correction", () =>
  withMailbox(-YEAR, async (clock, ask) => {
    assert.match(await ask("S N2CALL Early\nText\n/EX"), /Message 5 saved/);
    jump(clock, YEAR);
    await ask("L");
    await clock.advance("2d");
    assert.match(await ask("R 5"), /Early/);
  }));

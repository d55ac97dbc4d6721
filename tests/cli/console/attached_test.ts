import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { startAx } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { tempFolder } from "../../support/temp.ts";
import { startConsole, TMUX } from "./at_console.ts";

const THROWS = `Deno.addSignalListener("SIGUSR2", () => { throw new Error("a fault"); });`;

testWith(TMUX, "consoles attach to ax serve, and give the terminal back", async ({ step }) => {
  using folder = tempFolder();
  const home = folder.path;
  const serve = (call: string) =>
    startAx(["serve", "loop:", "--call", call, "--app", "node"], { env: { XDG_DATA_HOME: home } });
  await using one = serve("N0ONE");
  await using two = serve("N0TWO");
  await Promise.all([one, two].map((each) => each.shows(/answers as/)));

  await step("with two stations, it asks which", async () => {
    await using session = await startConsole([], { home });
    await session.terminal.shows(/several stations are running: give --attach[^]*N0TWO[^]*exit 2/);
  });

  await step("the station's node takes the sysop, and the station's death is told", async () => {
    await using session = await startConsole(["--attach", "n0two"], { home });
    await session.terminal.shows(/Attached to N0TWO/);
    await session.terminal.enter("c node");
    await session.terminal.shows(/connected to NODE/);
    await session.terminal.press("M-l");
    await session.terminal.shows(/N0TWO \(sysop\)/);
    two.kill("SIGKILL");
    await session.restored(1, "ax: the station has stopped");
  });

  await step("the socket that it left is removed, and every way out restores", async () => {
    const ways = [
      "quit",
      "F10",
      "C-c",
      "SIGINT",
      "SIGTERM",
      "SIGHUP",
      "SIGQUIT",
      "SIGUSR2",
    ] as const;
    await Promise.all(ways.map(async (way) => {
      await using session = await startConsole([], { home, preload: THROWS });
      await session.terminal.shows(/Attached to N0ONE/);
      assert.deepEqual(await session.terminal.variables("alternate_on"), { alternate_on: "1" });
      if (way === "quit") await session.terminal.enter(way);
      else if (way === "F10" || way === "C-c") await session.terminal.press(way);
      else session.kill(way);
      if (way === "SIGUSR2") await session.restored(1, "ax: a fault (--verbose shows where)");
      else await session.restored(0);
    }));
    assert.equal(readdirSync(`${home}/ax/consoles`).length, 1);
    assert.doesNotMatch(one.stderr, /console/);
  });
});

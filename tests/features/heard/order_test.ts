import assert from "node:assert/strict";
import { HeardList } from "../../../lib/features/heard/heard.ts";
import { ax, jsonLines } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { Town } from "../node/support.ts";

const DAY = 86_400_000;

for (const [state, pause] of [["saved", 70_000], ["not yet saved", 1000]] as const) {
  Deno.test(`ax heard and the node agree after the clock is set back, with entries ${state}`, async () => {
    using folder = tempFolder();
    const town = new Town();
    const start = Date.now();
    let offset = DAY;
    town.clock.wallTime = () => start + Math.floor(town.clock.now()) + offset;
    const atNode = await town.clock.run(async () => {
      const station = await town.station("N0NODE", { vhf: {} }, { data: folder.path });
      const list = new HeardList(station, 10, () => {});
      const other = await town.station("N0CALL", { vhf: {} });
      for (const call of ["N1CALL", "N2CALL", "N3CALL", "N4CALL"]) {
        if (call === "N3CALL") offset = -DAY;
        await other.sendUI("CQ", "", { call });
        await town.sleep(pause);
      }
      const calls = list.latest(10).map(({ call }) => call);
      list.close();
      await town.close();
      return calls;
    });
    assert.deepEqual(atNode, ["N4CALL", "N3CALL", "N2CALL", "N1CALL"]);
    const { stdout } = await ax(["heard", "--data", folder.path, "--format", "json"]);
    assert.deepEqual(jsonLines(stdout).map(({ call }) => call), atNode);
  });
}

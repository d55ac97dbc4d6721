import assert from "node:assert/strict";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { RadioPair } from "../support/radio_pair.ts";

const NEEDS = { programs: ["direwolf"] };

testWith(NEEDS, "a beacon through one Dire Wolf is heard by a monitor on another", async () => {
  await using pair = await RadioPair.start({ bitrate: 1200 });
  await using monitor = startAx(["monitor", pair.b.kissUrl, "--format", "json", "--count", "1"]);
  await pair.b.logs(/Attached to KISS TCP client/);

  // In UTF-8 this text holds FESC, which has to be escaped on both KISS lines.
  const text = ">Test \u06c0";
  const route = ["--call", "n0call-1", "--to", "APRS", "--via", "WIDE1-1"];
  const beacon = await ax(["beacon", `${pair.a.kissUrl}?txdelay=400ms`, text, ...route]);
  assert.deepEqual([beacon.code, beacon.stdout, beacon.stderr], [0, "", ""]);

  await pair.a.logs(/TXDELAY = 40 /);
  await pair.b.logs(/N0CALL-1>APRS,WIDE1-1:>Test/);
  assert.equal(await monitor.exited, 0);
  const [heard] = jsonLines(monitor.stdout);
  assert.deepEqual(
    [heard.src, heard.dest, heard.via, heard.type, heard.text],
    ["N0CALL-1", "APRS", ["WIDE1-1"], "UI", text],
  );
});

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import type { Packet } from "../../../lib/ax25/packet.ts";
import { Station } from "../../../lib/features/station.ts";
import { HI_LINE, summary } from "../../analysis/capture/support.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";

Deno.test("a damaged file is replayed once, up to the damage, and cannot be sent on", async () => {
  using folder = tempFolder();
  const file = folder.file("cut.gz", gzipSync(`${HI_LINE}\n`).subarray(0, -4));
  await using station = await Station.open({ call: "N0CALL", ports: { old: `file:${file}` } });
  const heard: Packet[] = [];
  station.router.watch((packet) => heard.push(packet));
  await assert.rejects(station.sendUI("ID", "Hi"), /only receives/);
  await until(() => station.ports.get("old")?.state === "closed");
  assert.match(summary(heard).join("\n"), /^N0CALL>TEST:Hi\n.*gzip data is damaged.*$/);
});

Deno.test("a file that is missing or in no known format does not open", async () => {
  using folder = tempFolder();
  const open = (path: string) => Station.open({ ports: { old: `file:${path}` } });
  await assert.rejects(open(folder.file("absent")), /absent: no such file/);
  await assert.rejects(open(folder.file("letter", "Dear Sir\n")), /no format that ax knows/);
  await assert.rejects(open(""), /needs a path/);
});

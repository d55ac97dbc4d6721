import assert from "node:assert/strict";
import { type PortSettingsOptions, Station } from "@ax25/ax";
import { readStationFile, RunningStation } from "@ax25/ax/config";
import { VirtualClock } from "@ax25/ax/sim";
import { registerScheme } from "../../lib/mod.ts";
import { HeardList, readHeard } from "../../lib/features/heard/heard.ts";
import { Wire } from "../station/wire.ts";
import { tempFolder } from "../support/temp.ts";

async function heardWith(rules: PortSettingsOptions) {
  using folder = tempFolder();
  const [clock, wire] = [new VirtualClock(), new Wire()];
  await clock.run(async () => {
    const ports = { vhf: { interface: wire, ...rules } };
    await using station = await Station.open({ clock, ports, data: folder.path });
    const list = new HeardList(station, 100, assert.ifError);
    for (
      const [src, via] of [["N0AAA", "WIDE1-1"], ["N0BBB", "N0DIG,WIDE1*"], ["N0CCC", "N0DIG"]]
    ) {
      wire.hear({ src, via });
      await clock.advance("1s");
    }
    list.close();
  });
  return readHeard(folder.path).map(({ call }) => call).join(" ");
}

Deno.test("a port says what its heard list records, and how much", async () => {
  assert.equal(await heardWith({}), "N0CCC N0BBB N0AAA");
  assert.equal(await heardWith({ heard: ["direct"] }), "N0CCC N0AAA");
  assert.equal(await heardWith({ heard: ["digipeaters"] }), "N0DIG");
  assert.equal(await heardWith({ heardsize: 1 }), "N0CCC");
  assert.equal(await heardWith({ heardsize: 0 }), "");
});

Deno.test("each port identifies with its own call, text and path", async () => {
  using folder = tempFolder();
  const wires: Record<string, Wire> = { a: new Wire(), b: new Wire() };
  registerScheme("wire", ({ target }) => wires[target]);
  const settings = await readStationFile(folder.file(
    "station.yaml",
    `{ call: N0CALL, data: ., ports: { a: "wire:a",
       b: { url: "wire:b", call: N0CALL-10, idtext: Hill, idto: APRS, idvia: [WIDE2-1] } } }`,
  ));
  const clock = new VirtualClock();
  await clock.run(async () => {
    await using running = await RunningStation.start(settings, { clock });
    for (const port of ["a", "b"]) await running.station.sendUI("TEST", "Hi", { port });
    await clock.advance("11m");
  });
  assert.deepEqual([wires.a, wires.b].map(({ sent }) => `${sent[1].frame}`), [
    "N0CALL>ID:N0CALL",
    "N0CALL-10>APRS,WIDE2-1:Hill",
  ]);
});

import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import manifest from "../../../deno.json" with { type: "json" };
import { ax, ROOT, startAx } from "../../support/command.ts";
import { Visit } from "../../support/visit.ts";

async function onSim(work: (station: Station, clock: VirtualClock) => Promise<void>) {
  const clock = new VirtualClock();
  const station = await Station.open({ call: "N0CALL", clock, ports: { sim: "sim:" } });
  await clock.run(() => work(station, clock).finally(() => station.close()));
}

Deno.test("sim: has beacons, a digipeater and a link within the demo's time", () =>
  onSim(async (station, clock) => {
    let heard = "";
    station.router.on(() => true, (frame) => heard += `${frame}\n`);
    await new Promise<void>((resolve) => clock.after(20_000, resolve));
    assert.match(heard, /^N0BBS>ID:.*^N0ECHO>ID:.*^N0CAR-9>APRS,N0DIG\*:.*^N0ECHO>N0HAM:\(UA/ms);
  }));

Deno.test("the mailbox of sim: can be read through its digipeater", () =>
  onSim(async (station) => {
    const link = await station.connect("N0BBS", { via: ["N0DIG"] });
    await link.writeLine("R 1\nB");
    assert((await Array.fromAsync(link.lines())).includes("Subject: Welcome to the neighbourhood"));
  }));

Deno.test("ax connect sim: needs no callsign", async () => {
  const port = "sim:?bitrate=1000000&txdelay=0";
  const { code, stdout } = await ax(["connect", port, "N0BBS", "--wait"], { input: "B\n" });
  assert.equal(code, 0);
  assert.match(stdout, /^Hello N0CALL, this is the mailbox of N0BBS/);
});

Deno.test("the demo shows a frame, and ends on Ctrl-C", async () => {
  const [, args] = manifest.tasks.demo.split(" ax ");
  await using demo = startAx(args.split(" "), { cwd: ROOT });
  await demo.shows(/N0BBS +> ID +UI.*mailbox/);
  demo.kill("SIGINT");
  assert.equal(await demo.exited, 0);
});

Deno.test("the node of sim: leads across its network, and down to the mailbox", () =>
  onSim(async (station) => {
    const user = new Visit(await station.connect("TOWN"));
    await user.link.writeLine("C DALE S\nU");
    assert.match(await user.upTo(/Users\n.*\n/), /DALE:N0DALE\} Users\n.*Circuit\(TOWN:N0NODE /);
    await user.link.writeLine("B");
    await user.upTo(/Returned to Node/);
    await user.link.writeLine("C 1 N0BBS\nB");
    assert.match(await user.upTo(), /Connected to N0BBS\nHello N0CALL/);
  }));

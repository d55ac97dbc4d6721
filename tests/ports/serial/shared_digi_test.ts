import assert from "node:assert/strict";
import { createFrame, encodeFrame, Station } from "@ax25/ax";
import { digipeat } from "@ax25/ax/config";
import { toBytes } from "../../../lib/base/bytes.ts";
import { encodeKiss } from "../../../lib/ax25/framing/kiss.ts";
import { ax, type Running, startAx } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { tempFolder } from "../../support/temp.ts";
import { plugIn, SOCAT } from "../../support/tnc.ts";
import { until } from "../../support/until.ts";

const asking = (via: string, info: string) =>
  encodeKiss(0, encodeFrame(createFrame({ src: "N0CAR", dest: "TEST", via, info })));
const timesSent = (tnc: Running, info: string) =>
  tnc.bytes.toHex().split(toBytes(info).toHex()).length - 1;

testWith(SOCAT, "a second ax digi for one callsign on one device does not start", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using tnc = await plugIn(path);
  const digi = (call: string) => ["digi", path, "--call", call];
  await using first = startAx(digi("N0DIG"));
  await first.shows(/N0DIG repeats on/);
  await using twin = startAx(digi("N0DIG"));
  await twin.shows(/^ax: another program repeats for N0DIG on .*ttyUSB0; stop it, .*\n$/, 20);
  assert.equal(await twin.exited, 1);

  await using trial = startAx([...digi("N0DIG"), "--dry-run"]);
  await using other = startAx(digi("N0DIG-1"));
  await Promise.all([trial.shows(/would repeat on/), other.shows(/N0DIG-1 repeats on/)]);
  await tnc.write(asking("N0DIG", "one"));
  await tnc.write(asking("N0DIG-1", "two"));
  await until(() => timesSent(tnc, "one") > 0 && timesSent(tnc, "two") > 0);

  first.kill("SIGKILL");
  await first.exited;
  await using heir = startAx(digi("N0DIG"));
  await heir.shows(/N0DIG repeats on/);
  await tnc.write(asking("N0DIG", "three"));
  await heir.shows(/ repeat .*three/);
  await ax(["beacon", path, "last", "--call", "N0CALL"]);
  await until(() => timesSent(tnc, "last") > 0);
  assert.deepEqual(["one", "two", "three"].map((info) => timesSent(tnc, info)), [1, 1, 1]);
});

testWith(SOCAT, "a digipeater that gets a device later stands by while it is taken", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using tnc = await plugIn(path);
  await using first = await Station.open({ call: "N0DIG", ports: { vhf: path } });
  await using second = await Station.open({ call: "N0DIG" });
  const said: string[] = [];
  const running = digipeat(first);
  digipeat(second, { onDecision: ({ action, reason }) => said.push(`${action}: ${reason}`) });
  await second.addPort("vhf", path);
  await tnc.write(asking("N0DIG", "one"));
  await until(() => said.length === 1 && timesSent(tnc, "one") > 0);
  running.close();
  await tnc.write(asking("N0DIG", "two"));
  await until(() => timesSent(tnc, "two") > 0);
  assert.match(said.join("\n"), /^drop: another program repeats for N0DIG.*\nrepeat: .*$/);
  assert.equal(timesSent(tnc, "one"), 1);
});

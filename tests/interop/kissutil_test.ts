import assert from "node:assert/strict";
import { lstatSync } from "node:fs";
import { HI, kissAddress, serveOnModem } from "../servers/serving.ts";
import { Running } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const NEEDS = { programs: ["kissutil", "stdbuf"] };

testWith(NEEDS, "two kissutils share a TNC, one over TCP and one on a pty", async () => {
  using folder = tempFolder();
  const path = folder.file("tnc");
  await using rig = await serveOnModem(["--kiss", "0", "--kiss", `pty:${path}`]);
  const { serve, tnc } = rig;
  const [host, port] = (await kissAddress(serve)).split(":");
  await serve.shows(/listening on pty:/);
  // kissutil keeps only the first 29 characters of a device's name.
  const kissutil = (...args: string[]) =>
    new Running("stdbuf", ["-oL", "kissutil", ...args], { cwd: folder.path });
  await using overTcp = kissutil("-h", host, "-p", port);
  await serve.shows(/127\S+ connected/);

  for (const round of [1, 2]) {
    await using onPty = kissutil("-p", "./tnc");
    await until(() => serve.stderr.split(`${path} connected`).length > round);
    await tnc.writeHex(`c000${HI}3${round}c0`);
    for (const each of [overTcp, onPty]) await each.shows(RegExp(`\\[0\\] N0CALL>TEST:Hi${round}`));

    await overTcp.write(`d 30\nN0CALL-1>APRS,WIDE1-1:>tcp${round}\n`);
    await onPty.shows(RegExp(`N0CALL-1>APRS,WIDE1-1:>tcp${round}`));
    await onPty.write(`N0CALL-2>APRS:>pty${round}\n`);
    await overTcp.shows(RegExp(`N0CALL-2>APRS:>pty${round}`));
    assert.doesNotMatch(onPty.stdout, RegExp(`>pty|Hi${3 - round}`));
    onPty.kill();
    await until(() => serve.stderr.split(`${path} left`).length > round);
  }
  await until(() => />tcp1.*>pty1.*>tcp2.*>pty2/s.test(tnc.text));
  assert.doesNotMatch(tnc.hex, /c0011ec0/);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, 0);
  assert.equal(lstatSync(path, { throwIfNoEntry: false }), undefined);
});

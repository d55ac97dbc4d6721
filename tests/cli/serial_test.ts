import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { toBytes } from "../../lib/base/bytes.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { sleep } from "../../lib/base/wait.ts";
import { HI } from "../analysis/capture/support.ts";
import { AX, ax, run, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { plugIn, SOCAT } from "../support/tnc.ts";
import { until } from "../support/until.ts";

const SAY_HI = ["Hi", "--call", "N0CALL", "--to", "TEST"];

/** How many ptys a process holds open, those that have gone included. */
async function ptysOf(pid: number) {
  return (await run("ls", ["-l", `/proc/${pid}/fd`])).stdout.split("/dev/pts/").length - 1;
}

testWith(SOCAT, "a beacon sets the line up, enters KISS, sends and leaves KISS", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using tnc = await plugIn(path);
  const url = `${path}?baud=57600&tnc=tnc2&channel=12&txdelay=100ms`;
  const { code, stdout, stderr } = await ax(["beacon", url, ...SAY_HI]);
  assert.deepEqual([code, stdout, stderr], [0, "", ""]);
  const expected = `${toBytes("\rKISS ON\rRESTART\r").toHex()}c0c10ac0c0dbdc${HI}c0c0ffc0`;
  await until(() => tnc.bytes.length >= expected.length / 2);
  assert.equal(tnc.bytes.toHex(), expected);
  assert.equal((await run("stty", ["-F", path, "speed"])).stdout, "57600\n");
});

testWith(
  SOCAT,
  "a device that is plugged in again is set up again, and none is leaked",
  async () => {
    using folder = tempFolder();
    const path = folder.file("ttyUSB0");
    await using tncs = new AsyncDisposableStack();
    let tnc = tncs.use(await plugIn(path));
    await using monitor = startAx(["monitor", `${path}?persist=63`]);
    const held = [];
    for (let round = 0; round < 3; round++) {
      if (round > 0) {
        tnc.kill("SIGTERM");
        await tnc.exited;
        tnc = tncs.use(await plugIn(path));
      }
      await until(() => tnc.bytes.toHex() === "c0023fc0");
      held.push(await ptysOf(monitor.pid));
    }
    assert.ok(held[0] > 0);
    assert.deepEqual(held, [held[0], held[0], held[0]]);
    await monitor.shows(/(lost .*cable.*\n.*reconnected.*\n.*){2}/);
    monitor.kill("SIGINT");
    assert.equal(await monitor.exited, 0);
  },
);

testWith(SOCAT, "frames stay whole when the line takes them only in part", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using tnc = await plugIn(path);
  await using station = await Station.open({ call: "N0CALL", ports: { vhf: path } });
  const [text, count] = ["x".repeat(251), 200];
  let sent = 0;
  tnc.kill("SIGSTOP");
  const sending = Array.from(
    { length: count },
    () => station.sendUI("ID", text).then(() => sent++),
  );
  // The kernel's buffer is full when sending makes no more progress.
  for (let before = 0; sent === 0 || sent > before; await sleep(systemClock, 100)) before = sent;
  tnc.kill("SIGCONT");
  await Promise.all(sending);
  await until(() => tnc.bytes.length >= count * 270);
  const lengths = tnc.bytes.toHex().match(/../g)!.join().split("c0").map((part) => part.length);
  assert.deepEqual(new Set(lengths.filter((length) => length > 1)), new Set([3 * 268 + 1]));
});

Deno.test("a path that is no serial device gets one line with the cure", async () => {
  using folder = tempFolder();
  const cases = {
    [folder.file("ttyUSB9")]: /no such device; "ax ports"/,
    [folder.file("pass.kiss", "")]: /not a serial device; .* write file:/,
    "/dev/null": /not a serial device/,
  };
  for (const [path, cure] of Object.entries(cases)) {
    const { code, stderr } = await ax(["beacon", path, ...SAY_HI]);
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`^ax: cannot open ${path}: ${cure.source}.*\\n$`));
  }
});

const NEEDS = { programs: ["socat", "setpriv"] };

testWith(NEEDS, "a device that is forbidden names its group", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using _tnc = await plugIn(path);
  await Deno.chmod(path, 0);
  const owner = (await run("stat", ["-Lc", "%G", path])).stdout.trim();
  const asUser = Deno.uid() === 0 ? ["--bounding-set=-dac_override"] : [];
  const { code, stderr } = await run("setpriv", [
    ...asUser,
    Deno.execPath(),
    ...AX,
    "monitor",
    path,
  ]);
  assert.equal(code, 1);
  const group = owner === "root" ? "dialout" : owner;
  assert.match(stderr, new RegExp(`^ax: .*permission denied; .*usermod -aG ${group} .*\\n$`));
});

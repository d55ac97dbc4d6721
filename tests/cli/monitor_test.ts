import assert from "node:assert/strict";
import { toBytes } from "../../lib/base/bytes.ts";
import { hex, HI, HI_LINE, lines } from "../analysis/capture/support.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { modem, plugIn, SOCAT } from "../support/tnc.ts";

const onChannel = (channel: number) => hex(`c0 ${channel}0 ${HI} c0`);
const NOISE = hex("c0 00 4f92 c0");

async function listening(args: string[]) {
  const monitor = startAx(["monitor", ...args]);
  await monitor.shows(/listening on/);
  return monitor;
}

Deno.test("monitor shows each frame at once, on every channel, and sends nothing", async () => {
  using server = modem();
  await using monitor = await listening([server.url, "--format", "json", "--count", "2"]);
  const line = await server.accept();
  await line.write(onChannel(0));
  await monitor.shows(/"text":"Hi"}\n/);
  await line.write(Uint8Array.of(...NOISE, ...onChannel(3), ...onChannel(4)));
  assert.equal(await monitor.exited, 0);
  const records = jsonLines(monitor.stdout);
  assert.deepEqual(records.map(({ port, dir, src, raw }) => [port, dir, src ?? raw]), [
    ["0", "rx", "N0CALL"],
    ["0", "rx", "4f92"],
    ["3", "rx", "N0CALL"],
  ]);
  assert.ok(records.every(({ time }) => Date.parse(time) > 0));
  assert.deepEqual(await Array.fromAsync(line.readable), []);
});

Deno.test("monitor names several ports, and a URL or a filter picks among them", async () => {
  using a = modem(), b = modem();
  const [nameA, nameB] = [a, b].map(({ url }) => url.replace("tcp://", ""));
  const flags = ["-n", "2", "--filter", `not port ${nameA}`];
  await using monitor = await listening([a.url, `${b.url}?channel=0`, ...flags]);
  using lineA = await a.accept(), lineB = await b.accept();
  await lineA.write(Uint8Array.of(...onChannel(0), ...onChannel(1)));
  await monitor.shows(/Hi\n/);
  await lineB.write(Uint8Array.of(...onChannel(1), ...onChannel(0)));
  assert.equal(await monitor.exited, 0);
  assert.deepEqual(monitor.stdout.match(/(?<=Z )\S+(?= +rx N0CALL)/g), [`${nameA}/1`, nameB]);
});

Deno.test("monitor reconnects to a modem that restarts, and says so", async () => {
  using server = modem();
  await using monitor = await listening([server.url, "-f", "tnc2", "-n", "1"]);
  (await server.accept()).close();
  using line = await server.accept();
  await line.write(onChannel(0));
  assert.deepEqual([await monitor.exited, monitor.stdout], [0, `${HI_LINE}\n`]);
  assert.match(monitor.stderr, /lost tcp:.*\n.*reconnected/);
});

Deno.test("monitor stops after --duration on a silent line, with a valid empty capture", async () => {
  using server = modem();
  const { code, bytes } = await ax(["monitor", server.url, "--duration", "50ms", "-f", "pcap"]);
  assert.deepEqual([code, bytes.length, await lines(bytes)], [0, 24, []]);
});

Deno.test("a recording is whole after kill -9", async () => {
  using server = modem(), folder = tempFolder();
  const file = folder.file("heard.pcapng");
  await using monitor = await listening([server.url, "--write", file]);
  using line = await server.accept();
  await line.write(Uint8Array.of(...onChannel(0), ...onChannel(1)));
  await monitor.shows(/Hi\n.*Hi\n/);
  monitor.kill("SIGKILL");
  await monitor.exited;
  assert.deepEqual(await lines(await Deno.readFile(file)), [HI_LINE, HI_LINE]);
});

Deno.test("a recording is not replaced when the port fails or is that file", async () => {
  using folder = tempFolder();
  const file = folder.file("old.txt", HI_LINE);
  const absent = await ax(["monitor", folder.file("ttyUSB9"), "--write", file]);
  const same = await ax(["monitor", `file:${file}`, "--write", file]);
  assert.deepEqual([absent.code, same.code, await Deno.readTextFile(file)], [1, 2, HI_LINE]);
  assert.match(absent.stderr, /^ax: .*ttyUSB9: no such device.*\n$/);
});

Deno.test("monitor replays a file to its end, with the file's times", async () => {
  using folder = tempFolder();
  const line = `[2 2026-01-01T00:00:00.000Z] ${HI_LINE}\n`;
  const [from, to] = [folder.file("in.txt", line.repeat(1000)), folder.file("out.log")];
  const { code, stdout } = await ax(["monitor", `file:${from}`, "-f", "hex", "-w", to]);
  assert.deepEqual([code, stdout], [0, `${HI}\n`.repeat(1000)]);
  assert.equal(await Deno.readTextFile(to), line.repeat(1000));
});

testWith(SOCAT, "monitor follows a serial line through a pulled cable, until Ctrl-C", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using first = await plugIn(path);
  await using monitor = await listening([path, "--hex"]);
  for (const byte of [...toBytes("cmd:"), ...onChannel(0)]) await first.write(Uint8Array.of(byte));
  await monitor.shows(/0 rx N0CALL +> TEST.*Hi\n +0000 {2}a8 8a/);

  first.kill("SIGTERM");
  await first.exited;
  await monitor.shows(/lost .*ttyUSB0/);
  await using second = await plugIn(path);
  await monitor.shows(/reconnected/);
  await second.write(onChannel(1));
  await monitor.shows(/1 rx N0CALL/);

  monitor.kill("SIGINT");
  assert.equal(await monitor.exited, 0);
  assert.deepEqual([first.stdout, second.stdout], ["", ""]);
});

testWith(SOCAT, "monitor says what is likely when bytes come but no frames", async () => {
  using folder = tempFolder();
  const [prompting, garbled] = [folder.file("ttyS0"), folder.file("ttyS1")];
  await using a = await plugIn(prompting), b = await plugIn(garbled);
  await using monitor = await listening([prompting, garbled]);
  await a.write("?EH\r\ncmd:");
  await b.write(hex("f8 80 00 fe 78 86 e0 98"));
  await monitor.shows(/ttyS0: .*command mode/);
  await monitor.shows(/ttyS1: .*baud/);
  assert.equal(monitor.stdout, "");
});

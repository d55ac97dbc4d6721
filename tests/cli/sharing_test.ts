import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { Station } from "@ax25/ax";
import { checkLockFile } from "../../lib/platform/unix/serial.ts";
import { findHolder, publish } from "../../lib/platform/unix/sharing_socket.ts";
import { HI } from "../analysis/capture/support.ts";
import { ax, jsonLines, run, Running, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL } from "../support/tmux.ts";
import { plugIn, SOCAT } from "../support/tnc.ts";
import { until } from "../support/until.ts";

const isRoot = Deno.uid() === 0;

/** Starts a monitor, and waits until it holds the device. */
async function holder(path: string) {
  const monitor = startAx(["monitor", path, "--format", "json"]);
  await until(async () => {
    using socket = await findHolder(fs.statSync(path));
    return socket !== undefined;
  }, () => `a holder: ${monitor.stderr}`);
  return monitor;
}

testWith(SOCAT, "a beacon goes out beside a monitor, under another name too", async () => {
  using folder = tempFolder();
  const [path, byId] = [folder.file("ttyUSB0"), folder.file("by-id")];
  await using tnc = await plugIn(path);
  fs.symlinkSync(fs.realpathSync(path), byId);
  await using monitor = await holder(path);
  const { code, stderr } = await ax(["beacon", `${byId}?channel=2`, "Hi", "--call", "N0CALL"]);
  assert.deepEqual([code, stderr], [0, ""]);
  await until(() => /^c020.*4869c0$/.test(tnc.bytes.toHex()));
  await monitor.shows(/\n/);
  const [{ dir, port, text }] = jsonLines(monitor.stdout);
  assert.deepEqual([dir, port, text], ["tx", "2", "Hi"]);
});

testWith(SOCAT, "a holder whose output nobody reads still relays", async () => {
  using folder = tempFolder();
  const [path, fifo] = [folder.file("ttyUSB0"), folder.file("fifo")];
  await using tnc = await plugIn(path);
  await run("mkfifo", [fifo]);
  const script = `exec ${AX_IN_SHELL} monitor ${path} 1<>${fifo}`;
  await using monitor = new Running("sh", ["-c", script]);
  await monitor.shows(/listening/);
  // The lines for these frames are many times what a pipe holds.
  await tnc.write(Uint8Array.fromHex(`c000${HI}c0`.repeat(20_000)));
  const { code, stderr } = await ax(["beacon", path, "Hi", "--call", "N0CALL"]);
  assert.deepEqual([code, stderr], [0, ""]);
});

testWith(SOCAT, "a link between two addresses belongs to one user of a device", async () => {
  using folder = tempFolder();
  const [near, far] = [folder.file("near"), folder.file("far")];
  await using _cable = new Running("socat", [`pty,rawer,link=${near}`, `pty,rawer,link=${far}`]);
  await until(() => fs.existsSync(near) && fs.existsSync(far));
  const open = (call: string, path: string) =>
    Station.open({ call, ports: { vhf: `${path}?bitrate=1000000&txdelay=0` } });
  await using peer = await open("N0BBS", far);
  await using one = await open("N0CALL", near);
  await using other = await open("N0CALL", near);
  const served: Station[] = [];
  for (const each of [peer, one, other]) {
    each.listen((caller) => (served.push(each), caller.closed));
  }
  const link = await one.connect("N0BBS");
  await assert.rejects(other.connect("N0BBS"), /another program has a link from N0CALL to N0BBS/);
  await link.close();
  await (await other.connect("N0BBS")).close();
  await using back = await peer.connect("N0CALL", { call: "N0BBS-1" });
  await back.write("x".repeat(1000)).then(() => back.flush());
  assert.deepEqual(served.map(({ call }) => `${call}`), ["N0BBS", "N0BBS", "N0CALL"]);
});

for (const signal of ["SIGKILL", "SIGINT"] as const) {
  testWith(SOCAT, `a transfer survives ${signal} of the device's holder`, async () => {
    using folder = tempFolder();
    const [near, far] = [folder.file("near"), folder.file("far")];
    await using _cable = new Running("socat", [`pty,rawer,link=${near}`, `pty,rawer,link=${far}`]);
    await until(() => fs.existsSync(near) && fs.existsSync(far));
    // A pty has no drain, so the window has to keep it from filling while the holder is killed.
    const fast = "?window=7&baud=1000000&bitrate=1000000&txdelay=0&t1=500ms&retries=30";
    await using peer = await Station.open({ call: "N0BBS", ports: { vhf: far + fast } });
    await using first = await holder(near);
    await using second = startAx(["monitor", near, "--format", "json"]);
    await second.shows(/listening/);
    const data = payload(200_000);
    const received = Promise.withResolvers<Uint8Array>();
    peer.listen(async (caller) => {
      const start = await readBytes(caller, 20_000);
      // The reader's pause holds the sender in mid-transfer until the holder has gone.
      await second.shows(/"type":"I"/);
      first.kill(signal);
      await first.exited;
      received.resolve(new Uint8Array([...start, ...await readBytes(caller)]));
    });
    await using connect = startAx(["connect", near + fast, "N0BBS", "--raw", "--call", "N0CALL"]);
    await connect.write(data).then(() => connect.endInput());
    assert.deepEqual([await connect.exited, connect.stderr], [0, ""]);
    assert.equal(Buffer.compare(await received.promise, data), 0);
    await second.shows(/"dir":"tx".*"type":"DISC"/);
    assert.match(second.stderr, /^ax: listening on .*\n$/);
  });
}

testWith(
  { programs: ["socat", "flock"] },
  "another program's lock gets a clear error",
  async () => {
    using folder = tempFolder();
    const path = folder.file("ttyUSB0");
    await using _tnc = await plugIn(path);
    await using other = new Running("flock", [
      "--no-fork",
      path,
      "sh",
      "-c",
      "echo held; exec cat",
    ]);
    await other.shows(/held/);
    const { code, stderr } = await ax(["beacon", path, "Hi", "--call", "N0CALL"]);
    assert.equal(code, 1);
    assert.match(
      stderr,
      /^ax: cannot open .*ttyUSB0: another program has locked the device; .*\n$/,
    );
  },
);

Deno.test(
  "a lock file counts only while its process runs",
  { ignore: !fs.existsSync("/proc") },
  () => {
    using folder = tempFolder();
    folder.file("LCK..null", `${Deno.pid}\n`.padStart(11));
    assert.throws(() => checkLockFile("/dev/null", folder.path), /\(process \d+\) has locked/);
    folder.file("LCK..null", "2147483646\n");
    checkLockFile("/dev/null", folder.path);
  },
);

Deno.test("the socket is no more open than its device", () => {
  using folder = tempFolder();
  const modes = [0o600, 0o620, 0o660, 0o664, 0o666].map((mode) => {
    const file = folder.file("device", "");
    fs.chmodSync(file, mode);
    const place = publish(fs.statSync(file), [folder.path]);
    const name = fs.readdirSync(folder.path).find((each) => each.startsWith("ax-device-"))!;
    const socket = fs.statSync(folder.file(name));
    place.withdraw();
    place.listener.close();
    return socket.mode & 0o777;
  });
  assert.deepEqual(modes, [0o600, 0o600, 0o660, 0o660, 0o666]);
});

Deno.test("a socket made by one who could not open the device is not trusted", {
  ignore: !isRoot,
}, async () => {
  using folder = tempFolder();
  const file = folder.file("device", "");
  fs.chmodSync(file, 0o600);
  const device = fs.statSync(file);
  using opened = new DisposableStack();
  const listener = opened.adopt(publish(device, [folder.path]).listener, (it) => it.close());
  const name = fs.readdirSync(folder.path).find((each) => each.startsWith("ax-device-"))!;
  using trusted = await findHolder(device, [folder.path]);
  opened.adopt(await listener.accept(), (it) => it.close());
  fs.chownSync(folder.file(name), 65534, 65534);
  assert.deepEqual([!!trusted, await findHolder(device, [folder.path])], [true, undefined]);
});

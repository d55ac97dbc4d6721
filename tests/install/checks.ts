// What every installed ax has to do, with no network.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { HI } from "../analysis/capture/support.ts";
import { ROOT, run } from "../support/command.ts";
import { reservePort } from "../support/reserved_port.ts";
import { Tmux } from "../support/tmux.ts";
import { modem, plugIn } from "../support/tnc.ts";
import { until } from "../support/until.ts";
import type { Stranger } from "./stranger.ts";

/** The deno.json of the commit under test. */
export interface Manifest {
  version: string;
  exports: Record<string, string>;
  tasks: Record<string, string>;
}

const HI_IN_KISS = `c000${HI}c0`;

const app = ({ exports }: Manifest) => `
${Object.keys(exports).map((path) => `import "@ax25/ax${path.slice(1)}";`).join("\n")}
import { Address, type Connection } from "@ax25/ax";
import { decodeAprs } from "@ax25/ax/aprs";
export default async function (caller: Connection) {
  await caller.writeLine(\`same \${caller.remote instanceof Address} \${typeof decodeAprs}\`);
}`;

export const CHECKS: Record<string, (user: Stranger, manifest: Manifest) => Promise<void>> = {
  async "gives its version and its exit status"(user, { version }) {
    const { code, stdout, stderr } = await user.run(["--version"]);
    assert.deepEqual([code, stdout, stderr], [0, `${version}\n`, ""]);
    assert.equal((await user.run(["decode", "--no-such-flag"])).code, 2);
  },

  async "monitors a serial line, and shares it with the manual's line for cron"(user) {
    const path = `${user.home}/ttyUSB0`;
    await using tnc = await plugIn(path);
    await using monitor = user.start(["monitor", `${path}?persist=63`, "--format", "tnc2"]);
    await until(() => tnc.bytes.length > 0, () => monitor.stderr);
    await tnc.write(Uint8Array.fromHex(HI_IN_KISS));
    await monitor.shows(/N0CALL>TEST:Hi/);

    const manual = readFileSync(`${ROOT}docs/install.md`, "utf8");
    const [, folders, job] = /```crontab\nPATH=(.*)\n(?:\S+ ){5}(.*)\n/.exec(manual)!;
    const PATH = folders.replace("/home/pi/.deno/bin", `${dirname(user.ax)}:${user.bin}`);
    const bare = ["-i", `HOME=${user.home}`, `PATH=${PATH}`];
    const cron = await run("env", [...bare, "/bin/sh", "-c", job.replace("/dev/ttyUSB0", path)]);
    assert.deepEqual([cron.code, cron.stdout, cron.stderr], [0, "", ""]);
    await until(() => tnc.stdout.includes("On the air"));
    monitor.kill("SIGINT");
    assert.equal(await monitor.exited, 0);
  },

  async "gives a script from anywhere the station's own classes"(user, manifest) {
    const script = user.file("app.ts", app(manifest));
    const { code, stdout, stderr } = await user.run([
      "serve",
      "--stdio",
      "--wait",
      "--app",
      script,
    ]);
    assert.equal(code, 0, stderr);
    assert.equal(stdout, "same true function\n");
  },

  async "has the package for MQTT"(user) {
    using broker = modem();
    await using monitor = user.start(["monitor", `mqtt://127.0.0.1:${broker.addr.port}/ax`]);
    const failed = monitor.exited.then(() => assert.fail(monitor.stderr));
    using client = await Promise.race([broker.accept(), failed]);
    const hello = new Uint8Array(8);
    for (let length = 0; length < hello.length;) {
      length += await client.read(hello.subarray(length)) ?? assert.fail(monitor.stderr);
    }
    assert.match(new TextDecoder().decode(hello), /MQTT/);
  },

  async "serves a station file with a pty, by FFI, and reloads and stops"(user, { tasks }) {
    const settings =
      `call: N0CALL\nports:\n  air: "sim:"\nlisten:\n  kiss: pty:${user.home}/kiss\n`;
    await using serve = user.start(["serve", "--config", user.file("station.yaml", settings)]);
    await serve.shows(/N0CALL is on air/);
    assert.ok(statSync(`${user.home}/kiss`).isCharacterDevice());

    // Nothing stands between us and Deno, which has the flags of `deno task ax`.
    const words = readFileSync(`/proc/${serve.pid}/cmdline`, "utf8").split("\0");
    assert.ok(words.includes(/--v8-flags=\S+/.exec(tasks.ax)![0]), words.join(" "));
    serve.kill("SIGHUP");
    await serve.shows(/reloaded/);
    serve.kill("SIGTERM");
    assert.equal(await serve.exited, 0, serve.stderr);
  },

  async "shows the dashboard"(user) {
    await using monitor = user.start(["monitor", "sim:", "--http", `${reservePort()}`]);
    await monitor.shows(/listening on http.*\n/);
    const [url] = /http:\/\/\S+/.exec(monitor.stderr)!;
    const page = await (await fetch(url)).text();
    const script = /<script[^>]* src="([^"]+)"/.exec(page)?.[1] ?? assert.fail(page);
    const reply = await fetch(new URL(script, url));
    assert.match(await reply.text(), /import /);
    assert.match(reply.headers.get("content-type")!, /javascript/);
  },

  async "starts the console on a terminal"(user) {
    const line = `cd ${user.work}; env ${
      user.offline.join(" ")
    } TERM=$TERM ${user.ax} console sim:`;
    await using terminal = await Tmux.start(line, { columns: 100, rows: 30 });
    await terminal.shows(/F10/);
    await terminal.press("F10");
    await terminal.shows(/exit 0/);
  },
};

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { AX, run, Running } from "../../support/command.ts";
import { type Needs, testWith } from "../../support/needs.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";

const PROBE = ["--net", "ip", "tuntap", "add", "probe", "mode", "tun"];
const hasTun = await run("unshare", PROBE).then(({ code }) => code === 0, () => false);

/** A test that needs network namespaces with TUN devices in them. */
export function namespaceTest(needs: Needs, name: string, fn: () => Promise<void>) {
  const programs = ["nsenter", "socat", "ping", ...needs.programs ?? []];
  if (hasTun) return testWith({ ...needs, programs }, name, fn);
  const why = "it needs root, network namespaces and /dev/net/tun";
  Deno.test({ name: `${name} (skipped: ${why})`, ignore: true, fn });
}

/** A host with a network of its own. Disposing of it ends all that it runs. */
export async function host() {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const script = "ip link set lo up && echo ready && exec cat";
  const holder = stack.use(new Running("unshare", ["--net", "sh", "-c", script]));
  await holder.shows(/ready/);
  const enter = ["--target", `${holder.pid}`, "--net"];
  const start = (...words: string[]) =>
    stack.use(new Running("nsenter", [...enter, ...words], { cwd: folder.path }));
  /** Runs `ax serve`, behind the words of a wrapper if there are any. */
  const startAx = (settings: object, ...wrapper: string[]) => {
    const file = folder.file("station.yaml", JSON.stringify({ id: false, ...settings }));
    return start(...wrapper, Deno.execPath(), ...AX, "serve", "--config", file);
  };
  const attempt = (line: string) => run("nsenter", [...enter, ...line.split(" ")]);
  return Object.assign(stack, {
    folder,
    start,
    startAx,
    attempt,
    async serve(settings: object, ...wrapper: string[]) {
      const station = startAx(settings, ...wrapper);
      await station.shows(/ip: .* through /, 30);
      return station;
    },
    async run(line: string) {
      const result = await attempt(line);
      assert.equal(result.code, 0, `${line}: ${result.stdout}${result.stderr}`);
      return result;
    },
  });
}

/** Two serial devices with a cable between them. What the first sends is recorded. */
export async function cable() {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const [one, two, sent] = ["one", "two", "sent.kiss"].map((name) => folder.file(name));
  const ends = [one, two].map((link) => `pty,raw,echo=0,link=${link}`);
  stack.use(new Running("socat", ["-r", sent, ...ends]));
  await until(() => existsSync(one) && existsSync(two));
  return Object.assign(stack, { one, two, sent });
}

export function fastPort(url: string, more = {}) {
  return { radio: { url, baud: 1_000_000, bitrate: 1_000_000, duplex: true, ...more } };
}

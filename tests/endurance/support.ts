import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { kissHub, Visit } from "../support/visit.ts";
import { AX, run, Running } from "../support/command.ts";
import { isInstalled } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";

export const DATABASES = ["mailbox.db", "heard.db", "netrom.db"];

export function copyFixtures(folder: string) {
  for (const name of DATABASES) {
    const bytes = Deno.readFileSync(new URL(`fixtures/v1/${name}`, import.meta.url));
    Deno.writeFileSync(`${folder}/${name}`, bytes);
  }
}

const UNSHARE = ["--map-root-user", "--mount"];

/** A test that gets a small disk of its own, and is skipped where there is no way to make one. */
export function testWithDisk(name: string, fn: (disk: Disk) => Promise<void>) {
  const ignore = !isInstalled("unshare") || !isInstalled("nsenter") ||
    !new Deno.Command("unshare", { args: [...UNSHARE, "mount", "-t", "tmpfs", "ax", "/mnt"] })
      .outputSync().success;
  Deno.test(ignore ? `${name} (skipped: no mount namespaces)` : name, { ignore }, async () => {
    using folder = tempFolder();
    const script = 'mount -t tmpfs -o size=1m ax "$0" && echo mounted && exec cat';
    await using holder = new Running("unshare", [...UNSHARE, "sh", "-c", script, folder.path]);
    await holder.shows(/mounted/);
    await fn(new Disk(folder.path, holder.pid));
  });
}

/** A tmpfs in a mount namespace. Programs that it starts see it at `path`, the test at `outside`. */
export class Disk {
  readonly outside: string;
  readonly #enter: string[];

  constructor(readonly path: string, pid: number) {
    this.outside = `/proc/${pid}/root${path}`;
    this.#enter = ["--target", `${pid}`, "--user", "--mount", "--preserve-credentials"];
  }

  startAx(args: string[]) {
    return new Running("nsenter", [...this.#enter, Deno.execPath(), ...AX, ...args]);
  }

  fill() {
    const write = () => Deno.writeFileSync(`${this.outside}/filler`, new Uint8Array(2 ** 21));
    assert.throws(write, { code: "ENOSPC" });
  }

  makeRoom() {
    Deno.removeSync(`${this.outside}/filler`);
  }

  async makeReadOnly() {
    const remount = ["mount", "-o", "remount,bind,ro", this.path];
    const { code, stderr } = await run("nsenter", [...this.#enter, ...remount]);
    assert.equal(code, 0, stderr);
  }
}

/** A station file for the node that wrote the fixtures, and a user on its channel. */
export async function nodeAndUser(data: string, more: string) {
  await using stack = new AsyncDisposableStack();
  const [folder, hub] = [stack.use(tempFolder()), stack.use(await kissHub())];
  const user = stack.use(await Station.open({ call: "N2CALL", ports: { vhf: hub.url } }));
  const config = folder.file(
    "station.yaml",
    `call: N0CALL-1\ndata: ${data}\nports: { vhf: "${hub.url}&quality=150" }\n${more}`,
  );
  /** Calls the first app, and gives what it says up to a match. */
  const ask = async (text: string, end: RegExp) => {
    await using link = await user.connect("N0CALL-1");
    await link.writeLine(text);
    return await new Visit(link).upTo(end);
  };
  return Object.assign(stack.move(), {
    serve: ["serve", "--config", config],
    url: hub.url,
    user,
    ask,
  });
}

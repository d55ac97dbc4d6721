import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { AX, ROOT, Running } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";
import { provideFiles } from "./files.ts";
import type { Block } from "./pages.ts";
import { settled, signalFamily } from "./processes.ts";
import { confine, startStandIns } from "./stand_ins.ts";

/** The program that a user would stop with a signal. */
const STOPPED = /^(\S*deno (run|task) .*(main\.ts|example\.[jt]s)|curl|kissutil|telnet) /;

/** Trouble that a station reports without exiting. */
const COMPLAINT = /^ax: .*\b(lost|cannot|failed|refused|not reloaded|bad)\b|Uncaught|Warning/m;

const quoted = (words: string[]) => words.map((word) => `'${word}'`).join(" ");

/** Commands that are not on the `PATH` of a machine that runs the tests. */
const SHIMS = {
  ax: `exec ${quoted([Deno.execPath(), ...AX])} "$@"`,
  deno: `if [ "$1" = task ]; then cd '${ROOT}'; fi; exec '${Deno.execPath()}' "$@"`,
  "run-script": `exec ${quoted([Deno.execPath(), ...AX.slice(0, -1)])} "$@"`,
  npx: 'shift 2; exec deno "$@"',
  sudo: 'shift 2; exec "$@"',
  wireshark: "exec tshark -l -r -",
};

/** Found before `HOME` moves, since nothing can be downloaded in here. */
const DENO_DIR = JSON.parse(new TextDecoder().decode(
  new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
)).denoDir;

/** The line with a terminal of its own. */
export function inTerminal(command: string) {
  const bare = command.replace(/\s+#.*/, "").replaceAll("'", `'\\''`);
  return `SHELL=/bin/bash script -qefc 'stty rows 24 cols 100; ${bare}' /dev/null`;
}

/** A command that was started, and is killed with all its children when it is disposed of. */
export class Started extends Running {
  #code?: number;

  constructor(readonly command: string, ...rest: ConstructorParameters<typeof Running>) {
    super(...rest);
    this.exited.then((code) => this.#code = code);
  }

  get account() {
    return `${this.command}\n${this.stdout.slice(-300)}\n${this.stderr.slice(-1500)}`;
  }

  /** Waits for its end, which must be a good one. */
  async succeeds(codes = [0]) {
    await until(() => this.#code !== undefined, () => `the end of: ${this.account}`);
    assert(codes.includes(this.#code!), `status ${this.#code} from: ${this.account}`);
    assert(!COMPLAINT.test(this.stderr), `a complaint from: ${this.account}`);
  }

  async isUp() {
    await settled(this.pid);
    assert(this.#code === undefined, `an early end, with ${this.#code}, of: ${this.account}`);
  }

  /** ax has to take the signal and exit with 0. Other programs may just die of it. */
  stops() {
    signalFamily(this.pid, "SIGTERM", STOPPED);
    return this.succeeds(/\bax /.test(this.command) ? [0] : [0, 143]);
  }

  override [Symbol.asyncDispose]() {
    if (this.#code === undefined) signalFamily(this.pid, "SIGKILL");
    return super[Symbol.asyncDispose]();
  }
}

export type Sandbox = Awaited<ReturnType<typeof openSandbox>>;

/** A folder with the files and the stand-ins that `text` names, in which commands can be run. */
export async function openSandbox(block: Block, text: string, captures: string) {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const { path } = folder;
  for (const name of ["bin", "tmp", "dev", "docs"]) Deno.mkdirSync(`${path}/${name}`);
  for (const [name, script] of Object.entries(SHIMS)) {
    Deno.chmodSync(folder.file(`bin/${name}`, `#!/bin/sh\n${script}\n`), 0o755);
  }
  const { air } = stack.use(await startStandIns(provideFiles(text, block, path, captures), path));
  const env = {
    PATH: `${path}/bin:${Deno.env.get("PATH")}`,
    HOME: path,
    XDG_CONFIG_HOME: `${path}/.config`,
    XDG_DATA_HOME: `${path}/.local/share`,
    TERM: "xterm",
    DENO_DIR,
    no_proxy: "*",
  };
  const kept = stack.move();
  const pathOf = (name: string) => resolve(path, confine(name, path).replace(/^~/, path));
  return {
    air,
    pathOf,
    read: (name: string) => readFileSync(pathOf(name), "latin1"),
    save: (name: string, content: string) => folder.file(name, confine(content, path)),
    /** Starts a line of shell. Without `input`, its standard input stays open. */
    start(command: string, input?: string) {
      const args = ["-o", "pipefail", "-ec", confine(command, path)];
      return kept.use(new Started(command, "bash", args, { cwd: path, env, input }));
    },
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import { tempFolder } from "./temp.ts";
import { until } from "./until.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The arguments that make Deno run the real command. */
export const AX = [
  "run",
  "-A",
  /--v8-flags=\S+/.exec(manifest.tasks.ax)![0],
  "--config",
  `${ROOT}deno.json`,
  `${ROOT}cli/main.ts`,
];

export interface RunOptions {
  /** All of standard input. Without it, the input stays open for `write`. */
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
}

const homes = tempFolder();
addEventListener("unload", () => homes[Symbol.dispose]());

/** Keeps a program from the callsign, station file and data of whoever runs the tests. */
function strangersEnvironment() {
  const home = homes.file(crypto.randomUUID());
  return { AX_CALL: "", AX_CONFIG: "", XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
}

/** A program under test, whose output is gathered as it comes. Disposing of it kills it. */
export class Running implements AsyncDisposable {
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #out: Uint8Array[] = [];
  readonly #err: Uint8Array[] = [];
  #ended = false;
  /** The exit status, once the program has ended and all its output is in. */
  readonly exited: Promise<number>;

  constructor(program: string, args: string[], { input, env, cwd }: RunOptions = {}) {
    this.#child = new Deno.Command(program, {
      args,
      cwd,
      env: { ...strangersEnvironment(), ...env },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#input = this.#child.stdin.getWriter();
    const gather = async (from: ReadableStream<Uint8Array>, into: Uint8Array[]) => {
      for await (const chunk of from) into.push(chunk);
    };
    this.exited = Promise.all([
      this.#child.status.finally(() => this.#ended = true),
      gather(this.#child.stdout, this.#out),
      gather(this.#child.stderr, this.#err),
    ]).then(([status]) => status.code);
    // A program may exit without reading its input.
    if (input !== undefined) this.write(input).then(() => this.endInput()).catch(() => {});
  }

  get pid() {
    return this.#child.pid;
  }
  get bytes() {
    return new Uint8Array(Buffer.concat(this.#out));
  }
  get stdout() {
    return Buffer.concat(this.#out).toString();
  }
  get stderr() {
    return Buffer.concat(this.#err).toString();
  }

  write(data: string | Uint8Array) {
    return this.#input.write(typeof data === "string" ? new TextEncoder().encode(data) : data);
  }

  endInput() {
    return this.#input.close();
  }

  /** Waits until standard output or standard error shows the pattern. */
  shows(pattern: RegExp, seconds?: number) {
    return until(
      () => pattern.test(this.stdout) || pattern.test(this.stderr),
      () => `${pattern} in:\n${this.stdout}\n${this.stderr}`,
      seconds,
    );
  }

  kill(signal: Deno.Signal = "SIGKILL") {
    if (!this.#ended) this.#child.kill(signal);
  }

  async [Symbol.asyncDispose]() {
    this.kill();
    await this.exited;
    await this.#input.close().catch(() => {});
  }
}

export function startAx(args: string[], options?: RunOptions) {
  return new Running(Deno.execPath(), [...AX, ...args], options);
}

/** Runs a program to its end. */
export async function run(program: string, args: string[], options: RunOptions = {}) {
  await using running = new Running(program, args, { input: "", ...options });
  const code = await running.exited;
  return { code, stdout: running.stdout, stderr: running.stderr, bytes: running.bytes };
}

/** Runs the real command to its end. */
export function ax(args: string[], options?: RunOptions) {
  return run(Deno.execPath(), [...AX, ...args], options);
}

export function jsonLines(text: string) {
  return text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

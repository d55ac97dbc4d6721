import { statSync } from "node:fs";
import process from "node:process";
import type { Connection } from "../../ax25/connection/connection.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import { systemClock } from "../../base/clock.ts";
import { UsageError } from "../../base/errors.ts";
import { toCr, unchanged } from "../../base/line_ends.ts";
import { LineReader } from "../../base/line_reader.ts";
import { sleep, within } from "../../base/wait.ts";
import { findExecutable, INHERITED_VARIABLES, signalFamily } from "../../platform/processes.ts";
import { excerpt } from "../../station/apps/plain_text.ts";

/** How long a program gets to end after its input has, and again after SIGTERM. */
const EXIT_GRACE_MS = 1000;
const EXIT_POLL_MS = 100;

/** A program and its arguments, checked and ready to be run for callers. */
export class Program {
  readonly name: string;
  readonly #path: string;
  readonly #args: readonly string[];
  readonly #cwd: string;
  readonly #env: Record<string, string> = {};

  constructor([name, ...args]: readonly string[], cwd: string, env: Record<string, string>) {
    if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UsageError(`cwd: ${cwd} is not a folder`);
    }
    for (const key of INHERITED_VARIABLES) if (process.env[key]) this.#env[key] = process.env[key];
    Object.assign(this.#env, env);
    this.name = name;
    this.#path = locate(name, cwd, this.#env.PATH ?? "");
    this.#args = args;
    this.#cwd = cwd;
  }

  /**
   * The caller's address must be legal AX.25, so that it cannot be read as a command-line option.
   */
  spawn({ remote, local, port, sysop, guest }: Connection): Deno.ChildProcess {
    const values = new Map(Object.entries({
      remote: `${remote}`,
      callsign: remote.call,
      user: remote.call.toLowerCase(),
      ssid: `${remote.ssid}`,
      local: `${local}`,
      port,
      sysop: sysop ? "1" : "0",
      guest: guest ? "1" : "0",
    }));
    const variables = [...values].map(([key, value]) => [`AX_${key.toUpperCase()}`, value]);
    return new Deno.Command(this.#path, {
      args: this.#args.map((arg) =>
        arg.replace(/(?<!\$)\{(\w+)\}/g, (whole, key) => values.get(key) ?? whole)
      ),
      cwd: this.#cwd,
      clearEnv: true,
      env: { ...this.#env, ...Object.fromEntries(variables) },
      // Its own session, so that its children can be signalled too.
      detached: true,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  }
}

function locate(name: string, cwd: string, path: string): string {
  const found = findExecutable(name, cwd, path);
  if (found) return found;
  const cure = name.includes(" ")
    ? "there is no shell, so write it as a list: [program, argument]"
    : "check its path, and that it is executable";
  throw new UsageError(`cannot run "${name}"; ${cure}`);
}

/** How much of a program's standard error is logged for one caller. */
const MAX_LOGGED_LINES = 20;
const MAX_LOGGED_LENGTH = 200;

/** Pipes a caller to and from a child process until either ends, and then stops the child. */
export async function pipeCaller(
  caller: Connection,
  child: Deno.ChildProcess,
  { raw, log }: { raw: boolean; log: (message: string) => void },
): Promise<void> {
  const stop = new AbortController();
  const pipe = (from: typeof child.stdout, write: (bytes: Uint8Array) => unknown): Promise<void> =>
    from.pipeTo(new WritableStream({ write: async (bytes) => void await write(bytes) }), stop)
      .catch(() => {});
  const translate = raw ? unchanged : toCr();
  // After a hang-up the output is thrown away, so that the program can finish with its input.
  const output = Promise.all([
    pipe(child.stdout, (bytes) => caller.write(translate(bytes)).catch(() => {})),
    pipe(child.stderr, lineLogger(log)),
  ]);
  feedInput(caller, child.stdin, raw);
  await Promise.race([child.status, caller.closed]);
  await within<unknown>(systemClock, EXIT_GRACE_MS, Promise.all([child.status, output]), () => {});
  await terminate(child.pid);
  const { code, signal } = await child.status;
  if (code !== 0 && caller.state === "connected") log(`ended with ${signal ?? `status ${code}`}`);
  await Promise.race([output, caller.closed]);
  stop.abort();
}

async function feedInput(
  caller: Connection,
  stdin: WritableStream<Uint8Array>,
  raw: boolean,
): Promise<void> {
  const writer = stdin.getWriter();
  try {
    if (raw) { for (let bytes; (bytes = await caller.read());) await writer.write(bytes); }
    else for await (const line of caller.lines()) await writer.write(toBytes(`${line}\n`));
  } catch {
    // The link is lost, or stdin is closed. Keep reading, so that the link does not go busy.
    while (await caller.read().catch(() => {}));
  }
  await writer.close().catch(() => {});
}

async function terminate(leader: number): Promise<void> {
  if (!signalFamily(leader, "SIGTERM")) return;
  for (let waited = 0; waited < EXIT_GRACE_MS; waited += EXIT_POLL_MS) {
    await sleep(systemClock, EXIT_POLL_MS);
    if (!signalFamily(leader, 0)) return;
  }
  signalFamily(leader, "SIGKILL");
}

function lineLogger(log: (message: string) => void): (bytes: Uint8Array) => void {
  const [queue, reader] = [new ByteQueue(), new LineReader()];
  let logged = 0;
  return (bytes) => {
    if (logged <= MAX_LOGGED_LINES) queue.push(bytes);
    for (let line; logged <= MAX_LOGGED_LINES && (line = reader.next(queue)) !== undefined;) {
      if (logged++ < MAX_LOGGED_LINES) log(excerpt(line, MAX_LOGGED_LENGTH));
      else log("the rest is not logged");
    }
  };
}

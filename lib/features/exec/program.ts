import { statSync } from "node:fs";
import process from "node:process";
import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { findExecutable, INHERITED_VARIABLES } from "../../platform/processes.ts";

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

  /** The caller's address must be legal: then it is letters and digits, and never an option. */
  spawn({ remote, local, port, sysop, guest }: Connection): Deno.ChildProcess {
    const facts = new Map(Object.entries({
      remote: `${remote}`,
      callsign: remote.call,
      user: remote.call.toLowerCase(),
      ssid: `${remote.ssid}`,
      local: `${local}`,
      port,
      sysop: sysop ? "1" : "0",
      guest: guest ? "1" : "0",
    }));
    const variables = [...facts].map(([key, value]) => [`AX_${key.toUpperCase()}`, value]);
    return new Deno.Command(this.#path, {
      args: this.#args.map((arg) =>
        arg.replace(/(?<!\$)\{(\w+)\}/g, (whole, key) => facts.get(key) ?? whole)
      ),
      cwd: this.#cwd,
      clearEnv: true,
      env: { ...this.#env, ...Object.fromEntries(variables) },
      // In a session of its own, by which its children are found.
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

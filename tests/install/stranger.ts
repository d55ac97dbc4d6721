import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { run, Running, type RunOptions } from "../support/command.ts";

async function npmSetting(name: string) {
  return (await run("npm", ["config", "get", name])).stdout.trim();
}

/** The machine's own registry and cache, which every stranger uses. */
export async function npmSettings() {
  const [registry, cache, userconfig] = await Promise.all(
    ["registry", "cache", "userconfig"].map(npmSetting),
  );
  return { registry, cache, userconfig };
}

/** A new user, with an empty home and Deno cache, and only the programs that are named. */
export class Stranger {
  /** The command, once it has been installed. */
  ax = "";
  readonly bin: string;
  readonly work: string;

  constructor(
    readonly home: string,
    programs: string[],
    readonly npm: Awaited<ReturnType<typeof npmSettings>>,
  ) {
    [this.bin, this.work] = [`${home}/bin`, `${home}/work`];
    for (const folder of [this.bin, this.work]) mkdirSync(folder, { recursive: true });
    writeFileSync(`${home}/.npmrc`, `registry=${npm.registry}\n`);
    for (const program of programs) {
      const path = Deno.env.get("PATH")!.split(":").map((folder) => `${folder}/${program}`);
      symlinkSync(
        program === "deno" ? Deno.execPath() : path.find(existsSync)!,
        `${this.bin}/${program}`,
      );
    }
  }

  /** Runs a line that may use the registry, and gives its output. */
  async online(line: string, cwd = this.home, more: Record<string, string> = {}) {
    const env = {
      ...{ HOME: this.home, PATH: this.bin, NO_COLOR: "1" },
      ...{ DENO_DIR: `${this.home}/.cache/deno`, DENO_INSTALL_ROOT: `${this.home}/.deno` },
      npm_config_prefix: `${this.home}/.npm-global`,
      npm_config_cache: this.npm.cache,
      npm_config_userconfig: this.npm.userconfig,
      npm_config_prefer_offline: "true",
      npm_config_audit: "false",
      ...more,
    };
    const { code, stdout, stderr } = await run("/bin/sh", ["-c", line], { cwd, env });
    assert.equal(code, 0, `${line}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** The arguments of `env` for a bare environment, in which any download would fail. */
  get offline() {
    const proxies = ["HTTP_PROXY", "HTTPS_PROXY"].map((name) => `${name}=${this.#noProxy}`);
    return ["-i", `HOME=${this.home}`, `PATH=${this.bin}`, ...proxies];
  }

  start(args: string[], options?: RunOptions) {
    return new Running("env", [...this.offline, this.ax, ...args], { cwd: this.work, ...options });
  }

  run(args: string[], options?: RunOptions) {
    return run("env", [...this.offline, this.ax, ...args], { cwd: this.work, ...options });
  }

  file(name: string, content: string) {
    mkdirSync(dirname(`${this.home}/${name}`), { recursive: true });
    writeFileSync(`${this.home}/${name}`, content);
    return `${this.home}/${name}`;
  }

  /** A proxy that cannot be reached, since nothing can listen on port 0. */
  readonly #noProxy = "http://127.0.0.1:0";
}

import assert from "node:assert/strict";
import { AX, run } from "./command.ts";
import { tempFolder } from "./temp.ts";
import { until } from "./until.ts";

/** The real command as words of a shell line. */
export const AX_IN_SHELL = [Deno.execPath(), ...AX].map((word) => `'${word}'`).join(" ");

/** A real terminal, in a tmux server of its own. It shows `exit N` when its command has ended. */
export class Tmux implements AsyncDisposable {
  readonly #folder = tempFolder();

  static async start(shellLine: string, { columns = 60, rows = 20 } = {}) {
    const tmux = new Tmux();
    const size = ["-x", `${columns}`, "-y", `${rows}`];
    const script = `unset NO_COLOR AX_CALL; trap : INT; ${shellLine}; echo "exit $?"; exec cat`;
    await tmux.#command("new-session", "-d", ...size, "sh", "-c", script);
    return tmux;
  }

  type(text: string) {
    return this.#command("send-keys", "-l", "--", text);
  }

  /** Presses keys by their tmux names, such as `Enter` and `C-c`. */
  press(...keys: string[]) {
    return this.#command("send-keys", ...keys);
  }

  async enter(line: string) {
    await this.type(line);
    await this.press("Enter");
  }

  /** All that the terminal holds, with what has scrolled off, and no spaces at the ends of rows. */
  async text(...flags: string[]) {
    return (await this.#command("capture-pane", "-p", "-S", "-", ...flags)).trimEnd();
  }

  /** Waits until the terminal matches the pattern, or holds exactly these rows. */
  async shows(expected: RegExp | string[]) {
    let text = "";
    await until(async () => {
      text = await this.text();
      return expected instanceof RegExp ? expected.test(text) : text === expected.join("\n");
    }, () => `${expected} in:\n${text}`);
  }

  resize(columns: number, rows: number) {
    return this.#command("resize-window", "-x", `${columns}`, "-y", `${rows}`);
  }

  /** Pastes as a user would, with marks around the text if the program has asked for them. */
  async paste(text: string) {
    await this.#command("set-buffer", "--", text);
    await this.#command("paste-buffer", "-p");
  }

  /** The values of tmux's variables, such as `alternate_on`. */
  async variables(...names: string[]) {
    const format = names.map((name) => `#{${name}}`).join("\t");
    const values = (await this.#command("display-message", "-p", format)).slice(0, -1).split("\t");
    return Object.fromEntries(names.map((name, i) => [name, values[i]]));
  }

  async #command(...args: string[]) {
    const server = ["-u", "-f", "/dev/null", "-S", this.#folder.file("socket")];
    const { code, stdout, stderr } = await run("tmux", [...server, ...args], {
      env: { LC_ALL: "C.UTF-8" },
    });
    assert.equal(code, 0, stderr);
    return stdout;
  }

  async [Symbol.asyncDispose]() {
    await this.#command("kill-server");
    this.#folder[Symbol.dispose]();
  }
}

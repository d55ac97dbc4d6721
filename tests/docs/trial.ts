import assert from "node:assert/strict";
import { until } from "../support/until.ts";
import type { Block } from "./pages.ts";
import { inTerminal, openSandbox, type Sandbox, type Started } from "./sandbox.ts";

/** The commands that it is for, and how to see that one has done its job. The first that fits counts. */
export type Job = readonly [RegExp, (trial: Trial) => Promise<unknown>];

/** One command in a sandbox of its own. */
export class Trial {
  readonly #setUp: string;

  constructor(readonly command: string, readonly sandbox: Sandbox, setUp: string) {
    this.#setUp = setUp;
  }

  static async run(block: Block, job: Job[1], captures: string) {
    const command = block.text;
    // Prose takes a callsign for granted, and an example in the help does not.
    const setUp = block.page === "help" || /--call|--config/.test(command)
      ? ""
      : "export AX_CALL=N0CALL\n";
    await using sandbox = await openSandbox(block, command, captures);
    await job(new Trial(command, sandbox, setUp));
  }

  get air() {
    return this.sandbox.air!;
  }

  /** Starts it, or another line, with its input open. */
  start(line = this.command, input?: string) {
    const command = /\bax console\b/.test(line) ? inTerminal(line) : line;
    return this.sandbox.start(this.#setUp + command, input);
  }

  /** Runs it, or another line, to a good end, and gives its output. */
  async output(line = this.command, input = "") {
    const started = this.start(line, input);
    await started.succeeds();
    return started.stdout;
  }

  /** Runs it while `work` goes on, and then stops it as a user would. */
  async during(work: (started: Started) => Promise<unknown>, line = this.command) {
    const started = this.start(line);
    await work(started);
    await started.stops();
    return started;
  }

  /** Waits until the far end has heard a frame whose monitor line matches. */
  sent(pattern: RegExp) {
    const { heard } = this.air;
    return until(() => heard.some((line) => pattern.test(line)), () => `${pattern} in ${heard}`);
  }

  /** Checks a file in its folder, with each byte as a character. */
  wrote(name: string, pattern: RegExp) {
    assert.match(this.sandbox.read(name), pattern);
  }
}

export function prints(pattern: RegExp, input?: string): Job[1] {
  return async (trial) => assert.match(await trial.output(trial.command, input), pattern);
}

/** For a command that names a file last, whose folder the reader has made. */
export function writes(pattern: RegExp): Job[1] {
  return async (trial) => {
    const name = trial.command.replace(/.* /, "");
    await trial.output(`mkdir -p "$(dirname ${name})"; ${trial.command}`);
    trial.wrote(name, pattern);
  };
}

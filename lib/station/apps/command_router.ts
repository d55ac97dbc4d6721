import type { Connection } from "../../ax25/connection/connection.ts";
import type { ArgumentTypes } from "./command_arguments.ts";
import { CommandSet } from "./command_set.ts";
import type { Command } from "./command_table.ts";
import { hungUpHere } from "../app.ts";

export type { Command };

/** Options of a {@link CommandRouter}. */
export interface CommandRouterOptions<State = void> {
  /** What `serve` sends before each line. Defaults to `"> "`. */
  prompt?: string | ((caller: Connection, state: State) => string);
  /** Takes the lines that are no command, and answers as a command does. */
  fallback?: (line: string, caller: Connection, state: State) => unknown;
  /** What commands start with, such as `/`, where most lines are for the fallback. */
  marker?: string;
  /** Decides who is the sysop. Defaults to the callers on a port that is marked `sysop`. */
  isSysop?: (caller: Connection, state: State) => boolean;
}

/**
 * Runs the commands that callers type: in either case, by name, alias or unique prefix. It has
 * `help` and `?` built in. `State` is whatever the app keeps for each caller.
 *
 * ```ts
 * import { CommandRouter, type Connection } from "@ax25/ax";
 *
 * const commands = new CommandRouter()
 *   .add("double", { args: { n: "number" }, help: "Doubles it", run: ({ n }) => `${2 * n}` })
 *   .add("bye", { help: "Hangs up", run: (_, caller) => caller.close() });
 *
 * export default (caller: Connection) => commands.serve(caller);
 * ```
 */
export class CommandRouter<State = void> {
  readonly #commands: CommandSet<State>;
  readonly #prompt: NonNullable<CommandRouterOptions<State>["prompt"]>;

  /** It starts with no command but `help`. */
  constructor({ prompt = "> ", fallback, marker, isSysop }: CommandRouterOptions<State> = {}) {
    this.#commands = new CommandSet({ fallback, marker, isSysop });
    this.#prompt = prompt;
  }

  /** Adds a command. A word that is taken is an error, but for `help` and `?`. */
  add<const Types extends ArgumentTypes = Record<never, never>>(
    name: string,
    command: Command<Types, State>,
  ): this {
    this.#commands.add(name, command);
    return this;
  }

  /** Prompts for lines and runs them, until either end hangs up. */
  async serve(caller: Connection, state: State): Promise<void> {
    const prompt = this.#prompt;
    while (true) {
      if (caller.state === "connected" && !this.#commands.ignores(caller)) {
        const text = typeof prompt === "string" ? prompt : prompt(caller, state);
        if (text !== "") await caller.write(text.replace(/\r?\n/g, "\r"));
      }
      const line = await caller.readLine();
      if (line === undefined || await hungUpHere(caller)) return;
      await this.run(caller, line, state);
    }
  }

  /** Runs one line, and sends the answer. A blank line does nothing. */
  async run(caller: Connection, line: string, state: State): Promise<void> {
    const answer = await this.#commands.answer(caller, line, state);
    if (answer !== undefined) await caller.writeLine(answer);
  }
}

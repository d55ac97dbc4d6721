import type { Connection } from "../core/connection.ts";
import { UsageError } from "../core/errors.ts";
import {
  type Arguments,
  type ArgumentTypes,
  parseArguments,
  quote,
  splitWord,
} from "./command_arguments.ts";
import { type CommandInfo, CommandTable } from "./command_table.ts";
import { hungUpHere } from "./hang_up.ts";

/** A command of a {@link CommandRouter}. */
export interface Command<Types extends ArgumentTypes = ArgumentTypes, State = void>
  extends CommandInfo<Types> {
  /** Text that it returns is sent as a line, as is the message of a `UsageError` that it throws. */
  run(args: Arguments<Types>, caller: Connection, state: State): unknown;
}

/** Options of a {@link CommandRouter}. */
export interface CommandRouterOptions<State = void> {
  /** What `serve` sends before each line. Defaults to `"> "`. */
  prompt?: string | ((caller: Connection, state: State) => string);
  /** Takes the lines that are no command, and answers as a command does. */
  fallback?: (line: string, caller: Connection, state: State) => unknown;
  /** What commands start with, such as `/`, where most lines are for the fallback. */
  marker?: string;
  /** Rewrites each answer, errors and help included, before it is sent. */
  format?: (answer: string, caller: Connection, state: State) => string;
  /** A first line for the list of commands. */
  heading?: string;
  /** Decides who is the sysop. Defaults to the callers on a port that is marked `sysop`. */
  isSysop?: (caller: Connection, state: State) => boolean;
}

type Entry<State> = Command<ArgumentTypes, State> & { readonly name: string };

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
  readonly #options: CommandRouterOptions<State>;
  readonly #marker: string;
  readonly #table: CommandTable<Entry<State>>;
  readonly #help: Entry<State> = {
    name: "help",
    aliases: ["?"],
    args: { "command?": "word" },
    help: "Lists the commands, or explains one",
    run: ({ command }, caller, state) => this.#explain(command, this.#isSysop(caller, state)),
  };

  constructor(options: CommandRouterOptions<State> = {}) {
    this.#options = options;
    this.#marker = options.marker ?? "";
    this.#table = new CommandTable(this.#marker);
    this.#table.add(this.#help);
  }

  /** Adds a command. A word that is taken is an error, but for `help` and `?`. */
  add<const Types extends ArgumentTypes = Record<never, never>>(
    name: string,
    command: Command<Types, State>,
  ): this {
    // The arguments are read by these very types before the command runs.
    this.#table.add({ ...command, name } as Entry<State>, this.#help);
    return this;
  }

  /** Prompts for lines and runs them, until either end hangs up. */
  async serve(caller: Connection, state: State): Promise<void> {
    const { prompt = "> " } = this.#options;
    while (true) {
      if (caller.state === "connected") {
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
    if (line.trim() === "") return;
    let answer: unknown;
    try {
      answer = await this.#dispatch(caller, line, state);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      answer = error.message;
    }
    if (typeof answer !== "string") return;
    await caller.writeLine(this.#options.format?.(answer, caller, state) ?? answer);
  }

  #dispatch(caller: Connection, line: string, state: State): unknown {
    const { fallback } = this.#options;
    const [word, rest] = splitWord(line);
    const marked = word.startsWith(this.#marker);
    const sysop = this.#isSysop(caller, state);
    const command = marked && this.#table.find(word.slice(this.#marker.length), sysop);
    if (command) return command.run(this.#arguments(command, rest), caller, state);
    const mistyped = marked && this.#marker !== "";
    return fallback && !mistyped ? fallback(line, caller, state) : this.#unknown(word);
  }

  #arguments(command: Entry<State>, text: string): Arguments<ArgumentTypes> {
    try {
      return parseArguments(command.args ?? {}, text) as Arguments<ArgumentTypes>;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new UsageError(`${error.message}. Usage: ${this.#table.usage(command)}`);
    }
  }

  #explain(topic: unknown, sysop: boolean): string {
    if (typeof topic !== "string") {
      return [this.#options.heading, this.#table.list(sysop)].filter(Boolean).join("\n");
    }
    const word = topic.startsWith(this.#marker) ? topic.slice(this.#marker.length) : topic;
    const command = this.#table.find(word, sysop);
    return command ? this.#table.describe(command) : this.#unknown(topic);
  }

  #unknown(word: string): string {
    return `Unknown command ${quote(word)}. Type ${this.#marker}? for help.`;
  }

  #isSysop(caller: Connection, state: State): boolean {
    return this.#options.isSysop?.(caller, state) ?? caller.sysop;
  }
}

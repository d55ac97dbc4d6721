import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { type LineOutcome, LoopGuard } from "../loop_guard/loop_guard.ts";
import {
  type Arguments,
  type ArgumentTypes,
  parseArguments,
  quote,
  splitWord,
} from "./command_arguments.ts";
import { type Command, CommandTable, type Entry } from "./command_table.ts";

/** After this many lines in a row that are no command, further ones get no answer. */
const MAX_REFUSALS = 10;

/** What a line turned out to be, and how to answer it. */
interface ParsedLine {
  readonly outcome: LineOutcome;
  run(): unknown;
}

/** Apart from `heading`, these are as in `CommandRouterOptions`. */
interface CommandSetOptions<State> {
  fallback?: (line: string, caller: Connection, state: State) => unknown;
  marker?: string;
  isSysop?: (caller: Connection, state: State) => boolean;
  /** A first line for the list of commands. */
  heading?: string;
}

/**
 * Runs lines as commands, help included. Reading them and sending the answers is its owner's job.
 */
export class CommandSet<State> {
  readonly #options: CommandSetOptions<State>;
  readonly #marker: string;
  readonly #table: CommandTable<State>;
  /** How many of each caller's latest lines were refused. */
  readonly #refusals = new WeakMap<Connection, number>();
  readonly #help: Entry<State> = {
    name: "help",
    aliases: ["?"],
    args: { "command?": "word" },
    help: "Lists the commands, or explains one",
    run: ({ command }, caller, state) => this.#explain(command, this.#isSysop(caller, state)),
  };

  constructor(options: CommandSetOptions<State>) {
    this.#options = options;
    this.#marker = options.marker ?? "";
    this.#table = new CommandTable(this.#marker);
    this.#table.add(this.#help);
  }

  add<const Types extends ArgumentTypes = Record<never, never>>(
    name: string,
    command: Command<Types, State>,
  ): this {
    // The cast is safe, since the arguments are parsed by these types before the command runs.
    this.#table.add({ ...command, name } as Entry<State>, this.#help);
    return this;
  }

  /** Runs one line, and gives the reply, if there is one. */
  async answer(caller: Connection, line: string, state: State): Promise<string | undefined> {
    if (line.trim() === "") return undefined;
    const { outcome, run } = this.#parse(caller, line, state);
    if (outcome === "command" || outcome === "text") this.#refusals.delete(caller);
    LoopGuard.of(caller)?.routed(outcome);
    try {
      const answer = await run();
      return typeof answer === "string" ? answer : undefined;
    } catch (error) {
      if (error instanceof UsageError) return error.message;
      throw error;
    }
  }

  /** Whether the caller must get no prompt either, since a program would answer that too. */
  ignores(caller: Connection): boolean {
    return (this.#refusals.get(caller) ?? 0) > MAX_REFUSALS;
  }

  #parse(caller: Connection, line: string, state: State): ParsedLine {
    const { fallback } = this.#options;
    const [word, rest] = splitWord(line);
    const marked = word.startsWith(this.#marker);
    try {
      const sysop = this.#isSysop(caller, state);
      const command = marked && this.#table.find(word.slice(this.#marker.length), sysop);
      if (command) {
        const args = this.#arguments(command, rest);
        return { outcome: "command", run: (): unknown => command.run(args, caller, state) };
      }
    } catch (error) {
      if (error instanceof UsageError) return this.#refuse(caller, error.message);
      throw error;
    }
    const mistyped = marked && this.#marker !== "";
    if (!fallback || mistyped) return this.#refuse(caller, this.#unknown(word));
    return { outcome: "text", run: (): unknown => fallback(line, caller, state) };
  }

  /** Silence ends a loop as a hang-up would, and spares a person who pasted text by mistake. */
  #refuse(caller: Connection, reason: string): ParsedLine {
    const refusals = (this.#refusals.get(caller) ?? 0) + 1;
    this.#refusals.set(caller, refusals);
    if (refusals <= MAX_REFUSALS) return { outcome: "refused", run: (): string => reason };
    const notice = refusals === MAX_REFUSALS + 1
      ? `Too many errors; only valid commands are answered now. Type ${this.#marker}? for help.`
      : undefined;
    return { outcome: "ignored", run: (): string | undefined => notice };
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

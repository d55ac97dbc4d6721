import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import {
  type Arguments,
  type ArgumentTypes,
  checkArguments,
  describeArguments,
  quote,
} from "./command_arguments.ts";

/** A command of a `CommandRouter`. `Types` gives the types of what `run` gets. */
export interface Command<Types extends ArgumentTypes = ArgumentTypes, State = void> {
  /** More words that it answers to. */
  readonly aliases?: readonly string[];
  /**
   * Its arguments in order, each with a type: `"word"`, `"text"` for the rest of the line,
   * `"integer"`, `"number"`, `"call"`, a list of choices, or a function that reads a word or throws
   * a `UsageError`. Those whose names end in `?` may be left out.
   */
  readonly args?: Types;
  /** Its first line is for the list of commands, and all of it for help on this one. */
  readonly help?: string;
  /** Keeps it for the sysop, and hides it from others. */
  readonly sysop?: boolean;
  /** Text that it returns is sent as a line, as is the message of a `UsageError` that it throws. */
  run(args: Arguments<Types>, caller: Connection, state: State): unknown;
}

export type Entry<State> = Command<ArgumentTypes, State> & { readonly name: string };

/** Commands by name and alias, and the help on them. */
export class CommandTable<State> {
  readonly #byWord = new Map<string, Entry<State>>();
  readonly #marker: string;

  constructor(marker: string) {
    this.#marker = marker;
  }

  /** Throws if a word is taken, unless the command that has it is `replaceable`. */
  add(command: Entry<State>, replaceable?: Entry<State>): void {
    const { name, aliases = [], args = {} } = command;
    const words = [name, ...aliases].map((word) => word.toLowerCase());
    checkArguments(name, args);
    for (const word of words) {
      if (!/^\S+$/.test(word)) throw new UsageError(`a command is one word, not "${word}"`);
      const other = this.#byWord.get(word);
      if (other && other !== replaceable) {
        throw new UsageError(`commands ${other.name} and ${name} both answer to "${word}"`);
      }
    }
    for (const word of words) this.#byWord.set(word, command);
  }

  /**
   * The command that a word names or begins. It throws if there are several, or it is the sysop's.
   */
  find(typed: string, sysop: boolean): Entry<State> | undefined {
    const word = typed.toLowerCase();
    const exact = this.#byWord.get(word);
    if (exact?.sysop && !sysop) {
      throw new UsageError(`Only the sysop may use ${this.#name(exact)}.`);
    }
    if (exact || word === "") return exact;
    const found = this.#starting(word, sysop);
    if (found.length <= 1) return found[0];
    const names = found.map((each) => this.#name(each));
    throw new UsageError(`${quote(typed)} could be ${names.join(" or ")}.`);
  }

  usage(command: Entry<State>): string {
    return [this.#name(command), ...describeArguments(command.args ?? {})].join(" ");
  }

  /** One line for each command that a caller may use. */
  list(sysop: boolean): string {
    const rows = this.#starting("", sysop).map((command) => {
      const aliases = this.#aliases(command);
      const summary = command.help?.split("\n")[0] ?? "";
      return [this.usage(command), aliases ? `${summary} (${aliases})`.trim() : summary];
    });
    const width = Math.max(...rows.map(([usage]) => usage.length));
    return rows.map(([usage, text]) => `${usage.padEnd(width)}  ${text}`.trimEnd()).join("\n");
  }

  describe(command: Entry<State>): string {
    const aliases = this.#aliases(command);
    return [`Usage: ${this.usage(command)}`, command.help, aliases && `Also: ${aliases}`]
      .filter(Boolean).join("\n");
  }

  #starting(prefix: string, sysop: boolean): Entry<State>[] {
    const found = [...this.#byWord]
      .filter(([word, command]) => word.startsWith(prefix) && (sysop || !command.sysop))
      .map(([, command]) => command);
    return [...new Set(found)].sort((a, b) => a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1);
  }

  #name({ name }: Entry<State>): string {
    return this.#marker + name;
  }

  #aliases(command: Entry<State>): string {
    const own = command.aliases?.filter((word) => this.#byWord.get(word.toLowerCase()) === command);
    return own?.map((alias) => this.#marker + alias).join(", ") ?? "";
  }
}

import type { CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { SHIPPED_APPS } from "../../lib/apps/catalogue.ts";

/** What a shell offers for a value. With none of these, it offers nothing. */
export interface Values {
  readonly words?: readonly string[];
  readonly paths?: "files" | "folders";
  /** What `ax completions --ports` prints. */
  readonly ports?: true;
}

export interface Flag {
  readonly names: readonly string[];
  readonly description: string;
  /** Only a flag that takes a value has these. */
  readonly values?: Values;
}

/** A command or subcommand, as far as completion needs to know it. */
export interface Branch {
  /** Such as `ax config check`. */
  readonly path: string;
  readonly flags: readonly Flag[];
  readonly subcommands: readonly { readonly name: string; readonly description: string }[];
  readonly operands: readonly Values[];
  /** Whether the last operand may be repeated. */
  readonly variadic: boolean;
}

/** The command and all that are under it, parents first. */
export function commandsOf(command: CommandUnknownOpts): CommandUnknownOpts[] {
  return [command, ...command.commands.flatMap(commandsOf)];
}

export function pathOf(command: CommandUnknownOpts): string {
  return command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

export function branchesOf(program: CommandUnknownOpts): Branch[] {
  return commandsOf(program).map((command) => ({
    path: pathOf(command),
    flags: command.createHelp().visibleOptions(command).map(flagOf),
    subcommands: command.commands.map((each) => ({
      name: each.name(),
      description: each.description(),
    })),
    operands: command.registeredArguments.map((each) => valuesOf(each.name(), each.argChoices)),
    variadic: command.registeredArguments.at(-1)?.variadic ?? false,
  }));
}

function flagOf({ short, long, flags, description, argChoices, parseArg }: Option): Flag {
  const names = [short, long].filter((name) => name !== undefined);
  const placeholder = /[<[](.*)[>\]]/.exec(flags)?.[1];
  if (placeholder === undefined) return { names, description };
  // A parser that `oneOf` made carries its choices.
  const choices = argChoices ?? (parseArg as { choices?: string[] } | undefined)?.choices;
  return { names, description, values: valuesOf(placeholder, choices) };
}

/** A value's kind goes by the name that the help gives it. */
function valuesOf(placeholder: string, choices?: readonly string[]): Values {
  if (choices) return { words: choices };
  if (placeholder === "port") return { ports: true };
  if (placeholder === "folder") return { paths: "folders" };
  if (/^file\b/.test(placeholder)) return { paths: "files" };
  if (placeholder === "name|script") return { words: Object.keys(SHIPPED_APPS), paths: "files" };
  return /^\w+(\|\w+)+$/.test(placeholder) ? { words: placeholder.split("|") } : {};
}

import { type Command, flagsOf, type NamedFlag } from "../command_line/command.ts";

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
export interface CommandNode {
  /** Such as `ax config check`. */
  readonly path: string;
  readonly flags: readonly Flag[];
  readonly subcommands: readonly { readonly name: string; readonly description: string }[];
  readonly operands: readonly Values[];
  /** Whether the last operand may be repeated. */
  readonly variadic: boolean;
}

/** The flags that commander adds. */
const HELP = builtIn("help", "-h", "display help for command");
const VERSION = builtIn("version", "-V", "output the version number");

function builtIn(key: string, short: string, help: string): NamedFlag {
  return flagsOf({ description: "", flags: { [key]: { short, help } } })[0];
}

/** The command and all that are under it, parents first, each with its path. */
export function commandsOf(command: Command, path: string = "ax"): [string, Command][] {
  const below = Object.entries(command.subcommands ?? {});
  return [[path, command], ...below.flatMap(([name, each]) => commandsOf(each, `${path} ${name}`))];
}

/** The flags that a command's help lists. */
export function shownFlags(path: string, command: Command): NamedFlag[] {
  return [...path === "ax" ? [VERSION] : [], ...flagsOf(command), HELP].filter((flag) =>
    !flag.hidden
  );
}

export function commandNodes(program: Command): CommandNode[] {
  return commandsOf(program).map(([path, command]) => {
    const operands = Object.keys(command.operands ?? {});
    return {
      path,
      flags: shownFlags(path, command).map(({ names, help, value, choices }) => ({
        names,
        description: help,
        values: value === undefined ? undefined : valuesOf(value, choices),
      })),
      subcommands: Object.entries(command.subcommands ?? {})
        .map(([name, { description }]) => ({ name, description })),
      operands: operands.map((name) => valuesOf(name)),
      variadic: operands.at(-1)?.includes("...") ?? false,
    };
  });
}

/** A value's kind goes by the name that the help gives it, such as `<file>`. */
function valuesOf(placeholder: string, choices?: readonly string[]): Values {
  const name = placeholder.slice(1, -1).replace("...", "");
  if (name === "port") return { ports: true };
  if (name === "folder") return { paths: "folders" };
  if (/^file\b|\bscript$/.test(name)) return { words: choices, paths: "files" };
  return { words: choices ?? (/^\w+(\|\w+)+$/.test(name) ? name.split("|") : undefined) };
}

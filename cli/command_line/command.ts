// A command is described as data, which the parsers, the completions and the manual page all read.
import { UsageError } from "../../lib/base/errors.ts";
import { suggest } from "../../lib/base/spelling.ts";

/** A flag, whose long name comes from its key: `dryRun` is `--dry-run`. */
export interface Flag<T = unknown> {
  readonly help: string;
  /** Such as `-f`. */
  readonly short?: string;
  /** Such as `<file>`, or `[file]` if it may be left out. A switch has none. */
  readonly value?: string;
  readonly parse?: (text: string) => T;
  /** What a shell offers. */
  readonly choices?: readonly string[];
  /** Whether it may be given again, so that its values make one list. */
  readonly repeats?: true;
  /** A switch that is on by default is spelt `--no-...`. */
  readonly default?: T;
  /** The heading that it stands under in the help. */
  readonly group?: string;
  readonly hidden?: true;
}

export interface Command {
  readonly description: string;
  /** What follows the command's name in the help, where flags and operands do not tell it. */
  readonly usage?: string;
  /** The help for each of `<needed>`, `[optional]` and `[many...]`. */
  readonly operands?: Readonly<Record<string, string>>;
  readonly flags?: Readonly<Record<string, Flag>>;
  readonly notes?: string;
  /** Command lines, by what each does. */
  readonly examples?: Readonly<Record<string, string>>;
  readonly subcommands?: Readonly<Record<string, Command>>;
  /** Takes the operands, and then the flags. */
  readonly run?: (...args: never) => Promise<void>;
}

export type FlagTable<Flags> = { readonly [Key in keyof Required<Flags>]: Flag<Flags[Key]> };

/** A command whose table of flags is checked against what its function takes. */
export type TypedCommand<Operands extends unknown[], Flags> = Omit<Command, "flags" | "run"> & {
  readonly flags: FlagTable<Flags>;
  readonly run: (...args: [...Operands, Flags]) => Promise<void>;
};

/** What a command line asks for. */
export interface Request {
  readonly command: Command;
  readonly operands: readonly (string | string[] | undefined)[];
  readonly flags: Readonly<Record<string, unknown>>;
}

export interface NamedFlag extends Flag {
  readonly key: string;
  /** The short name, if it has one, and the long one. */
  readonly names: readonly string[];
  /** Such as `-f, --format <format>`. */
  readonly term: string;
}

const VERBOSE: Flag = { help: "show where an error arose" };

export function flagsOf({ flags, run }: Command): NamedFlag[] {
  return Object.entries({ ...flags, ...run && { verbose: VERBOSE } }).map(([key, flag]) => {
    const long = (flag.default === true ? "--no-" : "--") + key.replace(/[A-Z]/g, "-$&");
    const names = [...flag.short ? [flag.short] : [], long.toLowerCase()];
    return { ...flag, key, names, term: `${names.join(", ")} ${flag.value ?? ""}`.trimEnd() };
  });
}

/** What a flag holds once `text` has been given for it. */
export function valueOf({ parse, repeats }: Flag, text: string, before: unknown): unknown {
  const value = parse ? parse(text) : text;
  return repeats ? [before ?? [], value].flat() : value;
}

/** For a flag whose value must be one of the `choices`. */
export function oneOf<const T extends string>(
  what: string,
  choices: readonly T[],
): { choices: readonly T[]; parse: (text: string) => T } {
  const parse = (text: string): T => {
    const choice = choices.find((choice) => choice === text.toLowerCase());
    if (choice) return choice;
    throw new UsageError(`"${text}" is not ${what}; ${suggest(text, choices)}`);
  };
  return { choices, parse };
}

export const TEXT_OR_JSON_FLAG: Flag<"text" | "json"> = {
  short: "-f",
  value: "<format>",
  help: "text or json (default: text)",
  default: "text",
  ...oneOf("a format", ["text", "json"]),
};

export function usageOf({ usage, operands = {}, subcommands }: Command): string {
  return usage ?? ["[options]", ...subcommands ? ["[command]"] : Object.keys(operands)].join(" ");
}

/** What the help says after the flags. */
export function notesOf({ notes, examples = {} }: Command): string {
  const shown = Object.entries(examples).map(([purpose, line]) => `  # ${purpose}\n  ${line}`);
  return [notes, shown.length > 0 && `Examples:\n${shown.join("\n\n")}`].filter(Boolean)
    .join("\n\n");
}

/** The key under which a flag's value is given, such as `fillIn` for `--fill-in`. */
export function camelCase(flag: string): string {
  return flag.replace(/-./g, ([, next]) => next.toUpperCase());
}

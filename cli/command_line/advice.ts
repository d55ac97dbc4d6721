// Slips on the command line that commander would misread, or report without their cure.
import { UsageError } from "../../lib/base/errors.ts";
import { PORT_SETTINGS } from "../../lib/ports/common/settings.ts";
import { type Command, flagsOf } from "./command.ts";

/** Refuses a long flag with one dash, since `-call N0CALL` would transmit as `-c all`. */
export function checkDashes(command: Command, args: readonly string[]): void {
  const [first, ...rest] = args;
  const { subcommands = {} } = command;
  if (Object.hasOwn(subcommands, first)) return checkDashes(subcommands[first], rest);
  const flags = flagsOf(command);
  for (let at = 0; at < args.length && args[at] !== "--"; at++) {
    const [name] = args[at].split("=");
    if (/^-\w/.test(name) && flags.some(({ names }) => names.includes(`-${name}`))) {
      throw new UsageError(`${name} needs two dashes: write -${name}`);
    }
    if (flags.some(({ names, value }) => value?.startsWith("<") && names.includes(args[at]))) at++;
  }
}

/** What to add to one of commander's messages. */
export function adviceOn(message: string): string {
  if (message.includes("too many arguments for 'beacon'")) return " Put the text in quotes.";
  const name = /unknown option '--([\w-]+)/.exec(message)?.[1] ?? "";
  return Object.hasOwn(PORT_SETTINGS, name)
    ? `; a port's setting is written 'PORT?${name}=...'`
    : "";
}

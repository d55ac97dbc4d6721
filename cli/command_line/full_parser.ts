import { Command as Parser, CommanderError, Option } from "commander";
import { shortenMessage, UsageError } from "../../lib/base/errors.ts";
import { PORT_SETTINGS } from "../../lib/ports/settings.ts";
import { settingsOfAllKinds } from "../../lib/ports/table.ts";
import { type Command, flagsOf, notesOf, type Request, usageOf, valueOf } from "./command.ts";
import manifest from "../../deno.json" with { type: "json" };

/**
 * Reads any command line. Where that asks for help or is wrong, it prints the answer and gives the
 * exit status.
 */
export function parseFully(program: Command, args: readonly string[]): Request | number {
  checkDashes(program, args);
  const requests: Request[] = [];
  const parser = new Parser("ax")
    .version(manifest.version)
    .configureOutput({
      outputError: (text, write): void => {
        const line = text.trimEnd().replace(/^error:/, "ax:").replace("\n(", " (");
        write(`${shortenMessage(line + adviceOn(text))}\n`);
      },
    })
    .exitOverride();
  addToParser(parser, program, requests);
  try {
    parser.parse(args, { from: "user" });
    return requests[0];
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : 2;
  }
}

function addToParser(parser: Parser, command: Command, requests: Request[]): void {
  parser.description(command.description).usage(usageOf(command));
  for (const [name, help] of Object.entries(command.operands ?? {})) parser.argument(name, help);
  for (const flag of flagsOf(command)) {
    const option = new Option(flag.term, flag.help).hideHelp(flag.hidden ?? false);
    if (flag.value) option.argParser((text, before) => valueOf(flag, text, before));
    if (flag.value && "default" in flag) parser.setOptionValue(flag.key, flag.default);
    parser.addOption(option.helpGroup(flag.group ?? "Options:"));
  }
  const notes = notesOf(command);
  if (notes) parser.addHelpText("after", `\n${notes}`);
  for (const [name, subcommand] of Object.entries(command.subcommands ?? {})) {
    addToParser(parser.command(name), subcommand, requests);
  }
  if (!command.run) return;
  parser.action(() => {
    requests.push({ command, operands: parser.processedArgs, flags: parser.opts() });
  });
}

/** Refuses a long flag with one dash, since `-call N0CALL` would transmit as `-c all`. */
function checkDashes(command: Command, args: readonly string[]): void {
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
function adviceOn(message: string): string {
  if (message.includes("too many arguments for 'beacon'")) return " Put the text in quotes.";
  const name = /unknown option '--([\w-]+)/.exec(message)?.[1] ?? "";
  return Object.hasOwn({ ...PORT_SETTINGS, ...settingsOfAllKinds() }, name)
    ? `; a port's setting is written 'PORT?${name}=...'`
    : "";
}

import { Command as Parser, CommanderError, Option } from "commander";
import manifest from "../../deno.json" with { type: "json" };
import { shortenMessage } from "../../lib/base/errors.ts";
import { adviceOn, checkDashes } from "./advice.ts";
import { type Command, flagsOf, notesOf, type Request, usageOf, valueOf } from "./command.ts";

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
  teach(parser, program, requests);
  try {
    parser.parse(args, { from: "user" });
    return requests[0];
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : 2;
  }
}

function teach(parser: Parser, command: Command, requests: Request[]): void {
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
    teach(parser.command(name), subcommand, requests);
  }
  if (!command.run) return;
  parser.action(() => {
    requests.push({ command, operands: parser.processedArgs, flags: parser.opts() });
  });
}

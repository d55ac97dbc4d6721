import { CommanderError } from "@commander-js/extra-typings";
import { AxError, messageOf, UsageError } from "../lib/core/errors.ts";
import { printable } from "../lib/core/printable.ts";
import { liveErrors } from "./live_output.ts";

/** Tells the user something on standard error, in one line that is safe on a terminal. */
export function say(message: string): void {
  console.error(lineOf(message));
}

/** As {@link say}, but it never holds up a station that is on the air. */
export function announce(message: string): void {
  liveErrors.writeLine(lineOf(message));
}

function lineOf(message: string): string {
  return `ax: ${message.replace(/[^ -~]+/g, (run) => printable(run))}`;
}

/** Says what went wrong, with the stack under `--verbose`. */
export function report(error: unknown): void {
  // Commander has printed its own message already.
  if (error instanceof CommanderError) return;
  const verbose = Deno.args.includes("--verbose");
  say(messageOf(error) + (error instanceof AxError || verbose ? "" : " (--verbose shows where)"));
  if (verbose) console.error(error);
}

export function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  return error instanceof UsageError ? 2 : 1;
}

/** The end of a subcommand's help, from what each example does to its command line. */
export function examples(lines: Readonly<Record<string, string>>): string {
  const entries = Object.entries(lines).map(([purpose, line]) => `  # ${purpose}\n  ${line}`);
  return `\nExamples:\n${entries.join("\n\n")}`;
}

import { AxError, messageOf, shortenMessage } from "../../lib/base/errors.ts";
import { forTerminal } from "../../lib/base/printable.ts";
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
  return `ax: ${forTerminal(shortenMessage(message))}`;
}

/** Under `--verbose`, shows where an error arose. */
export function showStack(error: unknown): void {
  if (!Deno.args.includes("--verbose")) return;
  console.error(Deno.inspect(error).split("\n").map(shortenMessage).map(forTerminal).join("\n"));
}

/** Says what went wrong, with the stack under `--verbose`. */
export function report(error: unknown): void {
  const verbose = Deno.args.includes("--verbose");
  say(messageOf(error) + (error instanceof AxError || verbose ? "" : " (--verbose shows where)"));
  showStack(error);
}

import { messageOf } from "./errors.ts";
import { forTerminal } from "./printable.ts";

/** Tells of a failure that no handler takes. It may quote text from the air, so that is escaped. */
export function warn(problem: unknown): void {
  const message = forTerminal(messageOf(problem));
  import("node:process").then(({ emitWarning }) => emitWarning(message, "AxWarning"));
}

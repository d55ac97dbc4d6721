import { messageOf } from "./errors.ts";
import { forTerminal } from "./printable.ts";

/** Emits a process warning for a failure that has no handler. Text from the air is escaped. */
export function warn(problem: unknown): void {
  const message = forTerminal(messageOf(problem));
  import("node:process").then(({ emitWarning }) => emitWarning(message, "AxWarning"));
}

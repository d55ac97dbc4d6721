import { onSignal } from "../../lib/platform/signals.ts";

let onHangUp: (() => void) | undefined;

/**
 * Aborts on Ctrl-C, SIGTERM or the loss of our terminal, which leaves time to disconnect. A second
 * signal ends the process.
 */
export function stopOnSignal(...more: Deno.Signal[]): AbortController {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  for (const signal of ["SIGINT", "SIGTERM", ...more] as const) {
    onSignal(signal, abort, stop.signal);
  }
  // Under nohup there is no terminal, and SIGHUP has to stay ignored.
  if (hasTerminal()) handleHangUp(abort);
  return stop;
}

/** Runs `reload` on SIGHUP, unless that means that our terminal has gone: then it runs `stop`. */
export function reloadOnSignal(reload: () => void, stop: () => void): void {
  const hadTerminal = Deno.stderr.isTerminal();
  handleHangUp(() => hadTerminal && !Deno.stderr.isTerminal() ? stop() : reload());
}

/** Runs a terminal operation, ignoring its failure if the terminal has closed, so links can end. */
export function ignoreClosedTerminal<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasTerminal()) throw error;
    return undefined;
  }
}

function handleHangUp(handler: () => void): void {
  if (!onHangUp) onSignal("SIGHUP", () => onHangUp?.());
  onHangUp = handler;
}

function hasTerminal(): boolean {
  return [Deno.stdin, Deno.stdout, Deno.stderr].some((stream) => stream.isTerminal());
}

import { messageOf, shortenMessage } from "../base/errors.ts";
import { forTerminal } from "../base/printable.ts";
import { warn } from "../base/warning.ts";

/** Something that a station's user may want to show or log. */
export interface StationEvent {
  /**
   * - `port-down`, `port-up`: an interface failed and is being opened again; it is back.
   * - `port-ended`: a port's input has ended, as at the end of a file.
   * - `connected`, `disconnected`: a link came up or ended.
   * - `reset`: a link was restarted, so that data may be lost.
   * - `notice`: anything else that is worth knowing, such as what an app logs.
   * - `error`: a notifier, hook or app threw.
   */
  readonly type:
    | "port-down"
    | "port-up"
    | "port-ended"
    | "connected"
    | "disconnected"
    | "reset"
    | "notice"
    | "error";
  /** One line for a person to read. */
  readonly message: string;
  /** The name of the port concerned, if one is. */
  readonly port?: string;
  /** The name of the app concerned, if one is. */
  readonly app?: string;
  /** What was thrown, if anything was. */
  readonly error?: unknown;
}

export type Report = (event: StationEvent) => void;

/** Puts a port's label in place of its name at the start of a message about it. */
export function withPortLabel(event: StationEvent, label: string | undefined): StationEvent {
  const { port = "", message } = event;
  if (label === undefined || label === port || !message.startsWith(`${port}: `)) return event;
  return { ...event, message: label + message.slice(port.length) };
}

/**
 * Passes events to the user's handler. With no handler, errors and resets become process warnings.
 */
export function reporter(onEvent: Report | undefined): Report {
  return (event): void => {
    try {
      if (onEvent) onEvent({ ...event, message: shortenMessage(event.message) });
      else if (event.type === "error" || event.type === "reset") warn(event.message);
    } catch (error) {
      warn(`onEvent threw: ${messageOf(error)}`);
    }
  };
}

/** Reports a line as an error if one comes with it, and otherwise as a notice. */
export function lineReporter(report: Report): (message: string, error?: unknown) => void {
  return (message, error): void => report({ type: error ? "error" : "notice", message, error });
}

/** Runs a user's function, and reports it if it throws or rejects. */
export function guarded(report: Report, what: string, port: string, run: () => unknown): void {
  const failed = (error: unknown): void =>
    report({
      type: "error",
      message: `${what} failed: ${forTerminal(messageOf(error))}`,
      port,
      error,
    });
  try {
    const result = run();
    if (result instanceof Promise) result.catch(failed);
  } catch (error) {
    failed(error);
  }
}

import { openPty } from "../../platform/pty.ts";
import { AxError, fileProblem } from "../../base/errors.ts";
import type { ClientHandler, ListenerContext } from "./clients.ts";
import { type Line, listenLine } from "./line_listener.ts";
import type { Listener } from "./tcp_listener.ts";

/** Makes a pseudo-terminal at `path`, and runs `handler` each time that a program opens it. */
export async function listenPty(
  path: string,
  handler: ClientHandler,
  context: ListenerContext,
): Promise<Listener> {
  const name = `pty:${path}`;
  try {
    const pty = await openPty(path);
    const line: Line = {
      accept: (signal) => pty.accept(signal),
      close: (): void => pty[Symbol.dispose](),
    };
    return listenLine(line, { name, isLocal: true }, handler, context);
  } catch (cause) {
    throw new AxError(`cannot listen on ${name}: ${fileProblem(cause)}`, { cause });
  }
}

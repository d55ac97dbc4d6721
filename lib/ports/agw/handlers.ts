import type { AgwMessage } from "../../protocols/agw/message.ts";
import { printable } from "../../base/printable.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { type AgwEvents, EVENT_NAMES, READERS } from "./events.ts";

/** An object with a method for each event that it wants. */
export type AgwHandler = { [Name in keyof AgwEvents]?: (event: AgwEvents[Name]) => unknown };

/** Handlers that are called in the order in which they were added. */
export interface AgwHandlers {
  /** Puts a handler at the end of the chain, unless it is in it. */
  add(handler: AgwHandler): this;
  /** Takes it out, also from the event that is being told. */
  remove(handler: AgwHandler): this;
}

/** Runs a user's function, and deals with what it throws. */
export type Guard = (what: string, run: () => unknown) => void;

export class HandlerChain implements AgwHandlers {
  readonly #handlers = new Set<AgwHandler>();
  readonly #guard: Guard;

  constructor(guard: Guard) {
    this.#guard = guard;
  }

  add(handler: AgwHandler): this {
    this.#handlers.add(handler);
    return this;
  }

  remove(handler: AgwHandler): this {
    this.#handlers.delete(handler);
    return this;
  }

  receive(message: AgwMessage): void {
    const name = EVENT_NAMES.find((each) => READERS[each].kind === message.kind);
    if (name && this.#handlers.size > 0) this.#tell(name, message);
  }

  #tell<Name extends keyof AgwEvents>(name: Name, message: AgwMessage): void {
    const event = READERS[name].read(message);
    if (event === undefined) return;
    for (const handler of [...this.#handlers]) {
      if (this.#handlers.has(handler)) this.#guard(name, () => handler[name]?.(event));
    }
  }
}

/**
 * A handler that gives `log` one line, safe to print, for each call while it is `enabled`.
 *
 * ```ts
 * import { AgwClient, debugHandler } from "@ax25/ax/agw";
 *
 * await using engine = await AgwClient.open("localhost", { handlers: [debugHandler(console.log)] });
 * await engine.version();
 * ```
 */
export function debugHandler(log: (line: string) => void): AgwHandler & { enabled: boolean } {
  const handler: AgwHandler & { enabled: boolean } = { enabled: true };
  for (const name of EVENT_NAMES) {
    handler[name] = (event: unknown): void => {
      if (handler.enabled) log(`${name} ${JSON.stringify(event, shown)}`);
    };
  }
  return handler;
}

function shown(_key: string, value: unknown): unknown {
  if (value instanceof Uint8Array) return printable(value);
  if (value instanceof BadFrame) return value.error;
  return value instanceof Frame ? `${value}` : value;
}

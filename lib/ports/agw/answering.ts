import { UsageError } from "../../base/errors.ts";
import { type CallHandler, serve } from "../../ax25/connection/serve.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { EngineLink, EngineRoute, EngineTerms } from "../common/link_engine.ts";
import type { Guard } from "./handlers.ts";
import type { AgwListenOptions } from "./options.ts";

interface Listener extends Pick<AgwListenOptions, "accept"> {
  readonly handler: CallHandler;
}

/** Who serves the calls to each address of a client, port by port. */
export class Answering {
  readonly #listeners = new Map<string, Listener>();
  readonly #guard: Guard;

  constructor(guard: Guard) {
    this.#guard = guard;
  }

  /** Gives the function that removes the listener. */
  add(port: number, call: Address, listener: Listener): () => void {
    const key = `${call} ${port}`;
    if (this.#listeners.has(key)) throw new UsageError(`something listens on ${call} already`);
    this.#listeners.set(key, listener);
    return (): void => {
      if (this.#listeners.get(key) === listener) this.#listeners.delete(key);
    };
  }

  clear(): void {
    this.#listeners.clear();
  }

  offer(
    { channel: port, local, remote }: EngineRoute,
    take: (terms: EngineTerms) => EngineLink,
  ): void {
    const listener = this.#listeners.get(`${local} ${port}`);
    if (!listener) return;
    const { accept, handler } = listener;
    let accepted = !accept;
    this.#guard("an accept hook", () => {
      if (accept) accepted = accept({ port, local, remote }) === true;
    });
    if (!accepted) return;
    const { connection } = take({ port: `${port}`, sysop: false });
    this.#guard(`serving ${remote}`, () => serve(connection, handler));
  }
}

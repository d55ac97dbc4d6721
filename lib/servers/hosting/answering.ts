import type { Connection } from "../../ax25/connection/connection.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { ServerContext } from "../common/server.ts";

/** What a client does with calls. */
export interface CallTaker {
  accept(call: IncomingCall): boolean;
  /** Resolves when the link has ended. */
  take(caller: Connection): unknown;
}

/** The addresses at which one client answers calls, on the ports that its listener offers. */
export class Answering {
  readonly #context: ServerContext;
  readonly #taker: CallTaker;
  readonly #listening = new Map<string, Subscription>();

  constructor(context: ServerContext, taker: CallTaker) {
    this.#context = context;
    this.#taker = taker;
  }

  /** Answers these addresses and no others. It gives an error for each that is taken. */
  set(calls: readonly Address[]): unknown[] {
    const { channels } = this.#context;
    for (const [name, listening] of this.#listening) {
      if (calls.some((call) => `${call}` === name)) continue;
      listening.close();
      this.#listening.delete(name);
    }
    const accept = (call: IncomingCall): boolean => this.#taker.accept(call);
    const take = (caller: Connection): unknown => this.#taker.take(caller);
    return calls.flatMap((call) => {
      try {
        if (this.#listening.has(`${call}`)) return [];
        this.#listening.set(`${call}`, channels.listen(take, call, accept));
        return [];
      } catch (error) {
        return [error];
      }
    });
  }
}

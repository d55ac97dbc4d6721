import { ConnectionError } from "../core/carrier.ts";
import type { Connection } from "../core/connection.ts";
import { UsageError } from "../core/errors.ts";
import type { Address, AddressLike } from "../frame/address.ts";
import type { Port } from "./port.ts";
import { type Subscription, subscription } from "./subscription.ts";

/** A call that has not been answered yet. */
export interface IncomingCall {
  readonly local: Address;
  readonly remote: Address;
  /** The digipeaters that it came through, in order. */
  readonly via: readonly Address[];
  readonly port: Port;
}

/** Options of `Station.listen`. */
export interface ListenOptions {
  /** The address to answer to. Defaults to the station's. */
  call?: AddressLike;
  /** The names of the ports to answer on. Defaults to all, including those added later. */
  ports?: readonly string[];
  /** Decides whether to take a call. One that it refuses, or throws on, gets DM. */
  accept?: (call: IncomingCall) => boolean;
}

/** Serves one caller. When it returns or throws, what it wrote is delivered and the link ends. */
export type CallHandler = (connection: Connection) => unknown;

export interface Listener extends Omit<ListenOptions, "call"> {
  readonly handler: CallHandler;
  /** The name of the app that listens, if one does. */
  readonly app?: string;
}

/** Runs a handler and hangs up after it. A caller that goes away is no failure of the handler. */
export async function serve(connection: Connection, handler: CallHandler): Promise<void> {
  try {
    await handler(connection);
  } catch (error) {
    if (!(error instanceof ConnectionError && connection.state === "closed")) throw error;
  } finally {
    connection.close().catch(() => {});
  }
}

/** Who answers which address, port by port. */
export class Listeners {
  readonly #byAddress = new Map<string, Listener[]>();

  add(address: Address, listener: Listener): Subscription {
    const key = address.toString();
    const others = (): Listener[] =>
      (this.#byAddress.get(key) ?? []).filter((other) => other !== listener);
    const overlaps = ({ ports }: Listener): boolean =>
      !ports || !listener.ports || listener.ports.some((name) => ports.includes(name));
    const rival = others().find(overlaps);
    if (rival) {
      const who = rival.app === undefined ? "something" : `app ${rival.app}`;
      throw new UsageError(`${who} listens on ${address} already`);
    }
    this.#byAddress.set(key, [...others(), listener]);
    return subscription(() => {
      if (others().length > 0) this.#byAddress.set(key, others());
      else this.#byAddress.delete(key);
    });
  }

  find(address: Address, port: string): Listener | undefined {
    return this.#byAddress.get(address.toString())?.find(({ ports }) =>
      ports?.includes(port) ?? true
    );
  }
}

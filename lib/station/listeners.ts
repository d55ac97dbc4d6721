import { UsageError } from "../base/errors.ts";
import type { CallHandler } from "../ax25/connection/serve.ts";
import { Address, type AddressLike } from "../ax25/frame/address.ts";
import type { Port } from "./port.ts";
import { type Subscription, subscription } from "./subscription.ts";

/** A call that has not been answered yet. */
export interface IncomingCall {
  /** The address that is being called. */
  readonly local: Address;
  /** The caller's address. */
  readonly remote: Address;
  /** The digipeaters that it came through, in order. */
  readonly via: readonly Address[];
  /** The port that the call came in on. */
  readonly port: Port;
  /** The NET/ROM node that it comes from, if it comes across the network. */
  readonly node?: Address;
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

export interface Listener extends Omit<ListenOptions, "call"> {
  readonly handler: CallHandler;
  /** The name of the app that listens, if one does. */
  readonly app?: string;
}

/** Who answers which address, port by port. */
export class Listeners {
  /** Each is called when a listener has come or gone. */
  readonly onChange: Set<() => void> = new Set();
  readonly #byAddress = new Map<string, Listener[]>();

  get addresses(): Address[] {
    return [...this.#byAddress.keys()].map((key) => Address.parse(key));
  }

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
    this.onChange.forEach((notify) => notify());
    return subscription(() => {
      if (others().length > 0) this.#byAddress.set(key, others());
      else this.#byAddress.delete(key);
      this.onChange.forEach((notify) => notify());
    });
  }

  find(address: Address, port: string): Listener | undefined {
    return this.#byAddress.get(address.toString())?.find(({ ports }) =>
      ports?.includes(port) ?? true
    );
  }
}

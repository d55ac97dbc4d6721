import type { Connection } from "../../ax25/connection/connection.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { Address } from "../../ax25/frame/address.ts";

/** Where a link of a {@link LinkEngine} runs. */
export interface EngineRoute {
  readonly channel: number;
  readonly local: Address;
  readonly remote: Address;
  /** The digipeaters from the caller onward, as far as they are known. */
  readonly via: readonly Address[];
}

/** The station's settings and hooks for one link. */
export interface EngineTerms {
  /** The `port` and `sysop` of its `Connection`. */
  readonly port: string;
  readonly sysop: boolean;
  /** As the port's settings of these names. */
  readonly paclen?: number;
  readonly idle?: number;
  /** Asked before the data of each frame goes to the engine. If it says no, the link is lost. */
  readonly maySend?: (length: number) => boolean;
  /** Told of each link reset, with its cause. Unless it returns true, the connection ends. */
  readonly onReset?: (cause: string) => boolean;
}

/** A link that is up. */
export interface EngineLink {
  readonly connection: Connection;
  /** Hangs up without waiting for what is not yet delivered. */
  hangUp(): void;
  /** Ends the connection without waiting for the answer to a hang-up. */
  drop(): void;
}

/** Is told of a call, and takes it by calling `accept` before it returns. */
export type EngineAnswerer = (
  route: EngineRoute,
  accept: (terms: EngineTerms) => EngineLink,
) => void;

/** A link layer outside ax, which a station uses in place of its own. */
export interface LinkEngine {
  /** Calls out. It throws a `ConnectionError` if the call is refused or gets no answer. */
  call(route: EngineRoute, terms: EngineTerms, options?: WaitOptions): Promise<EngineLink>;
  /** Answers on a channel for these addresses and no others, also after it is opened again. */
  answer(channel: number, addresses: readonly Address[], answerer: EngineAnswerer): void;
}

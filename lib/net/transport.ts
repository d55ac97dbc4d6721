import type { Transport } from "../base/streams.ts";
import type { Clock } from "../base/clock.ts";

/** The part of an interface's context that a transport uses. */
export interface TransportContext {
  readonly clock: Clock;
  readonly signal: AbortSignal;
  notice(message: string): void;
  dropped?(cause: "overflow" | "oversize", details?: { readonly message?: string }): void;
}

export type OpenTransport = (context: TransportContext) => Promise<Transport>;

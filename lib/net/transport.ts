import { type Transport, TRANSPORT_TIMEOUT_MS } from "../base/streams.ts";
import type { Clock } from "../base/clock.ts";

export { type Transport, TRANSPORT_TIMEOUT_MS };

/** The part of an interface's context that a transport uses. */
export interface TransportContext {
  readonly clock: Clock;
  readonly signal: AbortSignal;
  notice(message: string): void;
  dropped?(cause: "overflow" | "oversize", details?: { readonly message?: string }): void;
}

export type OpenTransport = (context: TransportContext) => Promise<Transport>;

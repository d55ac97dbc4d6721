import type { InterfaceContext } from "../ports/common/interface.ts";

/** The longest that a transport waits to connect, or for a write to make progress. */
export const TRANSPORT_PATIENCE = 10_000;

/** An open stream of bytes, or of whole datagrams. Its errors name the cause, but not the transport. */
export interface Transport {
  /** The next bytes, which are the caller's to keep. It throws when the stream ends. */
  read(): Promise<Uint8Array>;
  write(bytes: Uint8Array): Promise<void>;
  /** Waits until what was written has left, where that can be known. */
  drain?(): Promise<void>;
  /** Lets what was written leave, and throws if it could not. */
  close(): Promise<void>;
}

export type TransportContext =
  & Pick<InterfaceContext, "clock" | "signal" | "notice">
  & Partial<Pick<InterfaceContext, "dropped">>;

export type OpenTransport = (context: TransportContext) => Promise<Transport>;

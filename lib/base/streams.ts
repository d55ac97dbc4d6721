// The shapes of byte streams and sockets, which lib/platform and lib/net both provide.

/** The longest that a transport waits to connect, or for a write to make progress. */
export const TRANSPORT_TIMEOUT_MS = 10_000;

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

/** The part of a socket, pseudo-terminal or serial line that a server needs. */
export interface ByteStream {
  /** Gives how many bytes were read, or null at the end. */
  read(buffer: Uint8Array): Promise<number | null>;
  /** Gives how many bytes were taken. */
  write(bytes: Uint8Array): Promise<number>;
  /** Also ends a read or write that waits. */
  close(): void;
}

/** An IP address and a port. */
export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** A bound socket of one IP family. */
export interface DatagramSocket {
  send(bytes: Uint8Array, to: Endpoint): Promise<void>;
  close(): Promise<void>;
}

/** What a socket tells its owner. */
export interface SocketEvents {
  received(bytes: Uint8Array, from: Endpoint): void;
  failed(error: unknown): void;
}

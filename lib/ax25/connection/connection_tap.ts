/** The receiving side of a connection, as its tap sees it. */
export interface ConnectionInput {
  /** Makes bytes available to the reader. */
  deliver(bytes: Uint8Array): void;
  /** Whether so much is unread that the other end has been asked to pause. */
  isBusy(): boolean;
}

/** Sees a connection's traffic, and may delay its input. */
export interface ConnectionTap {
  /** It must deliver all the bytes in order, at the latest in `ending`. */
  received(bytes: Uint8Array, input: ConnectionInput): void;
  written(bytes: Uint8Array): void;
  /** The other end has confirmed some bytes, or some have left the queue. */
  progressed(): void;
  /** The carrier has ended, and the reader is about to be told. */
  ending(): void;
}

/** The tap of each connection that has one. It is kept here, outside the public `Connection`. */
export const connectionTaps: WeakMap<object, ConnectionTap> = new WeakMap();

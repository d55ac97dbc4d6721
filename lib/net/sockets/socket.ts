/** The port of every endpoint, in a protocol that has no ports. */
export const NO_PORT = -1;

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

/** Makes a socket. What it throws has the system's `code`, or is fit to show. */
export type Bind = (local: Endpoint, events: SocketEvents) => Promise<DatagramSocket>;

export function isIPv6(address: string): boolean {
  return address.includes(":");
}

/** The address that stands for all of this machine's, in the family of `address`. */
export function wildcardOf(address: string): string {
  return isIPv6(address) ? "::" : "0.0.0.0";
}

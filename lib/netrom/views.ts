import type { Address } from "../frame/address.ts";

/** A way to a node. It has a quality if a broadcast or the sysop gave it, or else a trip time. */
export interface NetRomRoute {
  readonly port: string;
  readonly neighbour: Address;
  readonly quality?: number;
  /** How many broadcast intervals it has left. */
  readonly obsolescence?: number;
  /** One way, in milliseconds. */
  readonly tripTime?: number;
  readonly hops?: number;
  readonly locked: boolean;
}

/** A destination in the network. */
export interface NetRomNode {
  readonly call: Address;
  /** Printable ASCII, or empty. By custom, lists leave out those that start with `#`. */
  readonly alias: string;
  /** In the order in which they are tried, so that the first is in use. */
  readonly routes: readonly NetRomRoute[];
}

/** A node that is reached without another. */
export interface NetRomNeighbour {
  readonly port: string;
  readonly call: Address;
  readonly via: readonly string[];
  readonly quality: number;
  readonly locked: boolean;
  /** The state of the link to it. It is `failed` after a loss, until it is heard or an interval ends. */
  readonly state: "idle" | "calling" | "connected" | "failed";
  /** How many nodes have a route through it. */
  readonly nodes: number;
  /** Whether INP3 routes are being exchanged. */
  readonly inp3: boolean;
  /** The smoothed time that a probe takes there and back, in milliseconds. */
  readonly roundTrip?: number;
}

/** Counts of packets since the start. */
export interface NetRomStats {
  /** From and to this node. */
  sent: number;
  received: number;
  forwarded: number;
  /** For want of a route, of time to live or of room in a queue, or because they made no sense. */
  dropped: number;
}

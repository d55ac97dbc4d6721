import type { Address } from "../../ax25/frame/address.ts";

/** A way to a node. It has a quality if a broadcast or the sysop gave it, or else a trip time. */
export interface NetRomRoute {
  /** The name of the port that the neighbour is on. */
  readonly port: string;
  /** The first node on the way. */
  readonly neighbour: Address;
  /** Up to 255, which is the best. */
  readonly quality?: number;
  /** How many broadcast intervals it has left. */
  readonly obsolescence?: number;
  /** One way, in milliseconds. */
  readonly tripTime?: number;
  /** How many links the trip time is over. */
  readonly hops?: number;
  /** Whether it never ages, and no broadcast changes it. */
  readonly locked: boolean;
}

/** A destination in the network. */
export interface NetRomNode {
  /** Its callsign. */
  readonly call: Address;
  /** Printable ASCII, or empty. By custom, lists leave out those that start with `#`. */
  readonly alias: string;
  /** In the order in which they are tried, so that the first is in use. */
  readonly routes: readonly NetRomRoute[];
}

/** A node that is reached without another. */
export interface NetRomNeighbour {
  /** The name of the port that it is on. */
  readonly port: string;
  /** Its callsign. */
  readonly call: Address;
  /** The digipeaters that lead to it. */
  readonly via: readonly string[];
  /** That of the link to it, up to 255. With 0 it is ignored. */
  readonly quality: number;
  /** Whether the settings or the sysop gave it, so that it is never forgotten. */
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
  /** From this node. */
  sent: number;
  /** For this node. */
  received: number;
  /** Passed on for others. */
  forwarded: number;
  /** Malformed, out of time to live, without a route, or without room in a queue. */
  dropped: number;
}

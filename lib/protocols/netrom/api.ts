import type { Connection } from "../../ax25/connection/connection.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { Address, AddressLike } from "../../ax25/frame/address.ts";
import type { NetRomNeighbourOptions, NetRomRouteOptions } from "./settings.ts";
import type { NetRomNeighbour, NetRomNode, NetRomStats } from "./views.ts";

/** Options of {@link NetRom.connect}. */
export interface NetRomCircuitOptions extends WaitOptions {
  /** The user that the far node is told of. Defaults to the station. */
  call?: AddressLike;
  /** A NetRomX service number, which only XRouter, recent BPQ and ax understand. */
  service?: number;
}

/** A connection across the network. */
export interface NetRomCircuit {
  /** The connection that it carries. */
  readonly connection: Connection;
  /** The node at the far end. */
  readonly node: Address;
  /** That node's alias, or empty if it is not known. */
  readonly alias: string;
  /** Who made the call. */
  readonly user: Address;
  /** How many packets may be unacknowledged. */
  readonly window: number;
  /** How many packets were sent again. */
  readonly resends: number;
}

/**
 * A station's part in a NET/ROM network. What it shows are copies, made when they are asked for.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 *
 * const ports = { vhf: "/dev/ttyUSB0?quality=192" };
 * await using station = await Station.open({ call: "N0CALL", alias: "HILL", ports });
 * await station.netrom?.waitFor("VALLEY");
 * await using node = await station.connect("VALLEY");
 * ```
 */
export interface NetRom {
  /** The name that the station has in other nodes' tables, which may be empty. */
  readonly alias: string;
  /** Sorted by alias, and then by callsign. The station and its own apps are not among them. */
  readonly nodes: NetRomNode[];
  /** The nodes that are reached directly. */
  readonly neighbours: NetRomNeighbour[];
  /** Those that are up, and that start or end here. */
  readonly circuits: NetRomCircuit[];
  /** The network layer's counters. */
  readonly stats: NetRomStats;
  /** The node that has an alias or a callsign, in either letter case. */
  node(name: AddressLike): NetRomNode | undefined;
  /** The same, as soon as it is known. */
  waitFor(name: AddressLike, options?: WaitOptions): Promise<NetRomNode>;
  /** Throws an `AxError` for an unknown node, and a `ConnectionError` if the call fails. */
  connect(name: AddressLike, options?: NetRomCircuitOptions): Promise<Connection>;
  /** Adds a route, or replaces that through the same neighbour. Unless it is locked, it ages. */
  addRoute(route: NetRomRouteOptions & { readonly locked?: boolean }): void;
  /** Drops a node's route through one neighbour, or all its routes. False means there was none. */
  dropRoute(name: AddressLike, through?: { port: string; neighbour: AddressLike }): boolean;
  /** Adds a neighbour, or fixes the quality of a known one. */
  lockNeighbour(neighbour: NetRomNeighbourOptions): void;
  /** Forgets a neighbour, its lock and all routes through it. False means there was none. */
  dropNeighbour(port: string, call: AddressLike): boolean;
  /** Sends the table soon, on one port or on all. */
  broadcast(port?: string): void;
}

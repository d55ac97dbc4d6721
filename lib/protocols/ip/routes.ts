import type { Address } from "../../ax25/frame/address.ts";
import { contains, type Ip, type Prefix } from "./address.ts";

/** UI frames, or I frames on a link. */
export type IpMode = "datagram" | "connected";

/** A station in reach, and the way to it. */
export interface Neighbour {
  readonly port: string;
  readonly call: Address;
  readonly via: readonly Address[];
}

/** A way to some addresses over the air. */
export interface RadioRoute {
  readonly to: Prefix;
  readonly port: string;
  /** The router that takes them. Without one, they are in reach themselves. */
  readonly gateway?: Ip;
  /** The station that takes them. Without one, ARP finds it. */
  readonly call?: Address;
  readonly via: readonly Address[];
  readonly mode: IpMode;
  readonly mtu: number;
}

/** What is wired to the router: the host behind its TUN device, and a machine on a SLIP line. */
export type Wire = "tun" | "slip";

interface WiredRoute {
  readonly to: Prefix;
  readonly wire: Wire;
}

export type IpRoute = RadioRoute | WiredRoute;

/** The narrowest route that has the address, and of equals the first. */
export function routeTo(routes: readonly IpRoute[], ip: Ip): IpRoute | undefined {
  let best: IpRoute | undefined;
  for (const route of routes) {
    if (contains(route.to, ip) && route.to.length > (best?.to.length ?? -1)) best = route;
  }
  return best;
}

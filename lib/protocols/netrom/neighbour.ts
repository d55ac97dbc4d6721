import type { Address } from "../../ax25/frame/address.ts";
import type { NetRomRules } from "./settings.ts";

/** Who locked something: the station's settings, or the sysop while it ran. */
export type Lock = "settings" | "sysop";

/** A port, as routing sees it. */
export interface RoutingPort {
  readonly name: string;
  readonly settings: NetRomRules & { readonly bitrate: number; readonly paclen?: number };
}

/** A node that this station offers to the network: its own, or that of an app. */
export interface OwnName {
  readonly call: Address;
  readonly alias: string;
  readonly quality: number;
}

/** The link to a neighbour, as routing sees it. */
export interface NeighbourLink {
  readonly state: "calling" | "connected" | "closed";
  /** How many bytes the neighbour has yet to confirm. */
  readonly pending: number;
  sendPacket(pid: number, packet: Uint8Array): boolean;
  hangUp(): void;
}

/** The shortest trip time, which is also assumed until a probe has been answered. */
const MIN_TRIP_TIME_MS = 10;

/** A node that is one link away. */
export class Neighbour {
  via: readonly string[] = [];
  lock: Lock | undefined;
  lockedQuality: number | undefined;
  link: NeighbourLink | undefined;
  /** Whether its link has failed since it was last heard. */
  failed = false;
  /** The smoothed time of probes, in milliseconds. */
  roundTrip: number | undefined;

  constructor(readonly port: RoutingPort, readonly call: Address) {}

  get quality(): number {
    return this.lockedQuality ?? this.port.settings.quality;
  }

  /** Half the round trip, in whole INP3 ticks of 10 ms. */
  get tripTime(): number {
    return Math.max(MIN_TRIP_TIME_MS, Math.round((this.roundTrip ?? 0) / 20) * 10);
  }
}

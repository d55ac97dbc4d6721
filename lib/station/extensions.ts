import type { Clock } from "../base/clock.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { PortKinds } from "../ports/table.ts";
import type { NetRom } from "../protocols/netrom/api.ts";
import type { Admission } from "./admission.ts";
import type { RunningApp } from "./app.ts";
import type { Report } from "./events.ts";
import type { ConnectOptions, StationOptions } from "./options.ts";
import type { PacketLink, PacketProtocol } from "./packet_links.ts";
import type { Router } from "./router.ts";
import type { StationPort } from "./station_port.ts";
import type { Subscription } from "./subscription.ts";

/** What the layers above give a station when they open it. */
export interface Extensions {
  readonly portKinds?: PortKinds;
  /** `false` spares a station that only sends UI frames the loading of the link layer. */
  readonly links?: false;
  readonly network?: (host: NetworkHost) => NetworkLayer;
}

/** What a network layer needs of its station. */
export interface NetworkHost {
  readonly station: {
    readonly alias: Address | undefined;
    readonly apps: readonly RunningApp[];
    readonly clock: Clock;
    readonly data: string | undefined;
    readonly router: Router;
    carry(pid: number, protocol: PacketProtocol): Subscription;
    packetLink(dest: Address, options: ConnectOptions): PacketLink;
  };
  readonly call: Address | undefined;
  readonly admission: Admission;
  readonly report: Report;
}

/** A station tells its network layer of the settings and of each port. */
export interface NetworkLayer {
  /** Undefined while no port uses the network. */
  readonly service: NetRom | undefined;
  /** Throws if the options are wrong, and otherwise gives the function that applies them. */
  prepare(options: StationOptions["netrom"]): () => Promise<void>;
  addPort(port: StationPort): Promise<void>;
  removePort(port: StationPort): Promise<void>;
  close(): Promise<void>;
}

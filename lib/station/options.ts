import type { Clock } from "../base/clock.ts";
import type { WaitOptions } from "../base/wait.ts";
import type { AddressLike } from "../ax25/frame/address.ts";
import type { PathLike } from "../ax25/frame/path.ts";
import type { NetRomOptions } from "../protocols/netrom/settings.ts";
import type { StationEvent } from "./events.ts";
import type { CallOptions } from "./link_table.ts";
import type { PortOptions } from "./port_table.ts";

/** Options of `Station.open`. */
export interface StationOptions extends WaitOptions {
  /** The station's address. Without one it only listens. */
  call?: AddressLike;
  /** A second name, on every port, for the station's own address. */
  alias?: AddressLike;
  /** Settings for the ports that have a `quality`. With `false` there is no NET/ROM on them. */
  netrom?: NetRomOptions | false;
  /** The ports to open, by name. */
  ports?: Readonly<Record<string, PortOptions>>;
  /** The folder in which apps and services keep files. Without it they keep things in memory. */
  data?: string;
  /** Receives events. Without it, errors and link resets become process warnings. */
  onEvent?: (event: StationEvent) => void;
  /** The source of time. Defaults to the system's clock. */
  clock?: Clock;
}

/** Where a frame or a call goes out. */
export interface RouteOptions {
  /** The port's name. Defaults to the first gateway port. */
  port?: string;
  /** The digipeaters to go through. */
  via?: PathLike;
  /** The address to send from. Defaults to the port's, or else the station's. */
  call?: AddressLike;
}

/** Options of `Station.sendUI`. */
export interface SendUIOptions extends RouteOptions {
  /** Defaults to 0xF0, plain text. */
  pid?: number;
}

/** Options of `Station.connect`. */
export interface ConnectOptions extends RouteOptions, CallOptions {
  /** Who wants the call, for the port's `outgoing` rule. Defaults to `app`. */
  by?: "user" | "app" | "sysop";
}

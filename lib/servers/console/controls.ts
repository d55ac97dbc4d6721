import type { Packet } from "../../ax25/packet.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { StationEvent } from "../../station/events.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { StationView } from "../common/station_view.ts";

/** Where a call or a UI frame goes. What is left out is the station's choice. */
export interface Target {
  readonly dest: string;
  readonly port?: string;
  readonly via?: string;
  /** The address to send from. */
  readonly call?: string;
}

/** A station's event, with its time in milliseconds since 1970. */
export interface TimedEvent extends Pick<StationEvent, "type" | "message"> {
  readonly time: number;
}

export interface Watcher {
  packet(packet: Packet): void;
  event(event: TimedEvent): void;
}

export interface DialOptions extends WaitOptions {
  /** Called on each link reset. The connection stays open. */
  onReset?: () => void;
}

/** All that a sysop's console does with a station, whether in this process or in another. */
export interface Controls {
  /** Resolves if the station goes away. */
  readonly lost: Promise<void>;
  view(): Promise<StationView>;
  /** Replays the latest events, and then passes on every event and packet. */
  watch(watcher: Watcher): Promise<Subscription>;
  /** Calls a station or a node, or with no port or path, one of the station's own apps. */
  connect(target: Target, options?: DialOptions): Promise<Connection>;
  /** Answers calls to an address, and hands each connection to `take`. */
  answer(call: string, take: (connection: Connection) => void): Promise<Subscription>;
  sendUI(target: Target, info: Uint8Array): Promise<void>;
  /** Ends the session with a number, or all those of a callsign, and tells how many it ended. */
  drop(session: number | string): Promise<number>;
}

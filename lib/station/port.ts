import type { Address } from "../ax25/frame/address.ts";
import type { Frame } from "../ax25/frame/frame.ts";
import type { PortInfo } from "../ax25/frame/matchers.ts";
import type { PortSettings, PortSettingsOptions } from "../ports/settings.ts";
import type { PortStats } from "./port_stats.ts";

/** One channel of an interface, with a name and settings. */
export interface Port extends PortInfo {
  /** What messages call it: its name, or its address if the name is just the number in that. */
  readonly label: string;
  /** Whether its callers are trusted. */
  readonly sysop: boolean;
  /** With defaults filled in, and durations in milliseconds. */
  readonly settings: PortSettings;
  /** A port that is `down` is being opened again. */
  readonly state: "up" | "down" | "closed";
  /** The address that the station sends from here: the port's own, or else the station's. */
  readonly call: Address | undefined;
  /** More addresses that the station answers to here. */
  readonly aliases: readonly Address[];
  /** Its counters as they are now. */
  readonly stats: PortStats;
  /** How many milliseconds the frames that it has taken will still be on the air, by estimate. */
  readonly backlog: number;
  /** Whether the port's rules say to ignore a station. */
  excludes(address: Address): boolean;
  /** Queues a frame, and resolves when the interface has taken it. */
  send(frame: Frame): Promise<void>;
  /** Changes settings while the port runs; `undefined` brings a default back. */
  configure(changes: PortSettingsOptions): Promise<void>;
}

import type { NetRomOptions } from "../protocols/netrom/settings.ts";
import type { LoginEntry } from "../servers/common/logins.ts";
import type { IgateSettings } from "../features/igate/settings.ts";
import type { PipeSettings } from "../features/pipes/pipes.ts";
import type { AppEntry } from "./app_schema.ts";
import type { BeaconEntry, IdEntry } from "./beacon_schema.ts";
import type { DigiEntry } from "./digi_schema.ts";
import type { IpEntry } from "./ip_schema.ts";
import type { ListenEntries } from "./listen_schema.ts";
import type { MqttEntry } from "./mqtt_schema.ts";
import type { PortEntry } from "./port_schema.ts";

declare const CHECKED: unique symbol;

/**
 * A station file as `readStationFile` gives it, for a `RunningStation`. The settings that it shows
 * are as `Station.open` takes them.
 */
export interface StationFile {
  /** Keeps out any object that did not come from a file's check. */
  readonly [CHECKED]: true;
  readonly call?: string;
  readonly alias?: string;
  /** A full path. Defaults to the user's data folder. */
  readonly data?: string;
  readonly ports: Readonly<Record<string, PortEntry>>;
}

/** All that a station file says, checked and with its defaults. Paths are full ones. */
export interface StationSettings extends StationFile {
  readonly log?: string;
  readonly apps: readonly AppEntry[];
  readonly beacons: readonly BeaconEntry[];
  readonly id: IdEntry | false;
  readonly heard: { readonly size: number } | false;
  readonly digi: DigiEntry | false;
  readonly pipes: readonly PipeSettings[];
  readonly igate?: IgateSettings;
  readonly netrom: NetRomOptions | false;
  readonly ip?: IpEntry;
  readonly mqtt?: MqttEntry;
  readonly listen: ListenEntries;
  readonly logins: Readonly<Record<string, LoginEntry>>;
}

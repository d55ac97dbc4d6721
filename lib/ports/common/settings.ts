import * as v from "valibot";
import {
  choice,
  duration,
  flag,
  integer,
  parsed,
  parseInteger,
  section,
  text,
} from "../../base/schema.ts";
import { KISS_CHANNELS } from "../../ax25/framing/kiss.ts";
import { type LinkSettings, MAX_PACLEN } from "../../ax25/link/settings.ts";
import { INTERFACE_SETTINGS, type InterfaceSettings } from "./settings/interface_settings.ts";
import { PORT_RULES, type PortRules } from "./settings/port_rules.ts";

/** A port's settings, checked and with their defaults. Times are in milliseconds. */
export interface PortSettings extends InterfaceSettings, LinkSettings, PortRules {
  /** The interface's channel. A port on `all` of them only receives. */
  readonly channel: number | "all";
  /** The wait from keying up to the first frame. A KISS parameter is sent only if it is set. */
  readonly txdelay?: number;
  /** The chance of taking a free slot, from 0 to 255. */
  readonly persist?: number;
  /** The length of a slot. */
  readonly slottime?: number;
  /** How long the radio stays keyed after the last frame. */
  readonly txtail?: number;
  /** Whether to send without waiting for a clear channel. */
  readonly duplex?: boolean;
  /** The bytes of KISS's hardware command. */
  readonly hardware?: string;
  /** How long past its airtime a frame may stay unconfirmed, before it is taken to have left. */
  readonly acktimeout: number;
}

type DurationKey =
  | "txdelay"
  | "slottime"
  | "txtail"
  | "burst"
  | "t1"
  | "t2"
  | "t3"
  | "reorder"
  | "idle"
  | "txspan"
  | "acktimeout"
  | "keepalive"
  | "nodesinterval"
  | "maxtriptime";

/** A port's settings as they are written, with durations such as `"300ms"`. */
export type PortSettingsOptions =
  & Partial<Omit<PortSettings, DurationKey>>
  & Partial<Record<DurationKey, string>>;

const kissTime = v.optional(duration("0", "2550ms"));

/** The schema of each setting, for schemas that hold a port. */
export const PORT_SETTINGS = {
  channel: v.optional(
    parsed((text) => text === "all" ? text : parseInteger(text, 0, KISS_CHANNELS - 1)),
    0,
  ),
  ...INTERFACE_SETTINGS,
  txdelay: kissTime,
  persist: v.optional(integer(0, 255)),
  slottime: kissTime,
  txtail: kissTime,
  duplex: v.optional(flag),
  hardware: v.optional(text),
  acktimeout: v.optional(duration("100ms", "10m"), "30s"),
  ...PORT_RULES,
  ax25: v.optional(choice(["auto", "2.0", "2.2"]), "auto"),
  bitrate: v.optional(integer(50, 1_000_000_000), 1200),
  paclen: v.optional(integer(16, MAX_PACLEN)),
  window: v.optional(integer(1, 127)),
  burst: v.optional(duration("1s", "10m"), "45s"),
  t1: v.optional(duration("10ms", "5m"), "3s"),
  t2: v.optional(duration("0", "1m")),
  t3: v.optional(duration("0", "1d"), "5m"),
  reorder: v.optional(duration("0", "1m")),
  retries: v.optional(integer(1, 255), 10),
  idle: v.optional(duration("0", "7d"), "0"),
} as const;

export const portSettingsSchema: v.GenericSchema<unknown, PortSettings> = section(PORT_SETTINGS);

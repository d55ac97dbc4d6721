import * as v from "valibot";
import { choice, duration, flag, integer, parsed, parseInteger, section } from "../core/schema.ts";
import { KISS_CHANNELS } from "../framing/kiss.ts";
import { type LinkSettings, MAX_PACLEN } from "../link/settings.ts";

/** A port's settings, checked and with their defaults. Times are in milliseconds. */
export interface PortSettings extends LinkSettings {
  /** The interface's channel. A port on `all` of them only receives. */
  readonly channel: number | "all";
  /** The serial line's speed. */
  readonly baud: number;
  /** The kind of TNC, which gives `enter` and `leave` their defaults. */
  readonly tnc?: "tnc2" | "kantronics" | "kenwood";
  /** What puts the TNC into KISS, and what takes it out again. */
  readonly enter?: string;
  readonly leave?: string;
  /** The KISS parameters. Only those that are set are sent to the TNC. */
  readonly txdelay?: number;
  readonly persist?: number;
  readonly slottime?: number;
  readonly txtail?: number;
  readonly duplex?: boolean;
  /** Whether the port may send at all. */
  readonly transmit: boolean;
  /** Whether the port leads to other stations, and so may be used for calling out. */
  readonly gateway: boolean;
  /** Whether callers on the port are trusted to run the station. */
  readonly sysop: boolean;
  /** The most links that the port takes calls for, in all and from one callsign. */
  readonly users: number;
  readonly peruser: number;
}

type DurationKey = "txdelay" | "slottime" | "txtail" | "burst" | "t1" | "t2" | "t3" | "idle";

/** A port's settings as they are written, with durations such as `"300ms"`. */
export type PortSettingsOptions =
  & Partial<Omit<PortSettings, DurationKey>>
  & Partial<Record<DurationKey, string>>;

const MAX_USERS = 100_000;
const kissTime = v.optional(duration("0", "2550ms"));
const text = v.optional(v.string("must be text"));

/** The schema of each setting, for schemas that hold a port. */
export const PORT_SETTINGS = {
  channel: v.optional(
    parsed((text) => text === "all" ? text : parseInteger(text, 0, KISS_CHANNELS - 1)),
    0,
  ),
  baud: v.optional(integer(50, 4_000_000), 9600),
  tnc: v.optional(choice(["tnc2", "kantronics", "kenwood"])),
  enter: text,
  leave: text,
  txdelay: kissTime,
  persist: v.optional(integer(0, 255)),
  slottime: kissTime,
  txtail: kissTime,
  duplex: v.optional(flag),
  transmit: v.optional(flag, true),
  gateway: v.optional(flag, true),
  sysop: v.optional(flag, false),
  users: v.optional(integer(0, MAX_USERS), 1024),
  peruser: v.optional(integer(1, MAX_USERS), 16),
  ax25: v.optional(choice(["auto", "2.0", "2.2"]), "auto"),
  bitrate: v.optional(integer(50, 1_000_000_000), 1200),
  paclen: v.optional(integer(16, MAX_PACLEN)),
  window: v.optional(integer(1, 127)),
  burst: v.optional(duration("1s", "10m"), "45s"),
  t1: v.optional(duration("10ms", "5m"), "3s"),
  t2: v.optional(duration("0", "1m")),
  t3: v.optional(duration("0", "1d"), "5m"),
  retries: v.optional(integer(1, 255), 10),
  idle: v.optional(duration("0", "7d"), "0"),
} as const;

export const portSettingsSchema: v.GenericSchema<unknown, PortSettings> = section(PORT_SETTINGS);

/** Settings of a whole interface: its ports must agree on them, and they hold until it closes. */
export const INTERFACE_KEYS = ["baud", "tnc", "enter", "leave"] as const;

import * as v from "valibot";
import { choice, duration, flag, integer, parsed, parseInteger, text } from "../../base/schema.ts";
import { KISS_CHANNELS } from "../../ax25/framing/kiss.ts";
import { type LinkSettings, MAX_PACLEN } from "../../ax25/link/settings.ts";
import { FRAMING_SETTINGS, type FramingSettings } from "./framing_settings.ts";
import { PORT_RULES, type PortRules } from "./port_rules.ts";

/**
 * The settings that every port has, whatever its kind. Times are in milliseconds.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface BaseSettings extends FramingSettings, LinkSettings, PortRules {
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

const kissTime = v.optional(duration("0", "2550ms"));

export const BASE_SETTINGS = {
  channel: v.optional(
    parsed((text) => text === "all" ? text : parseInteger(text, 0, KISS_CHANNELS - 1)),
    0,
  ),
  ...FRAMING_SETTINGS,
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

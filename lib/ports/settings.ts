// The public view of a port's settings. It has the keys of every kind in the first release, with
// their defaults, because programs read them from any port. A new kind needs no entry here.
import type * as v from "valibot";
import { section } from "../base/schema.ts";
import { agw, type AgwSettings } from "./agw/descriptor.ts";
import { BASE_SETTINGS, type BaseSettings } from "./common/base_settings.ts";
import { ether, type EtherSettings } from "./ether/descriptor.ts";
import type { BrokerAccess } from "./mqtt/broker.ts";
import { mqtt } from "./mqtt/descriptor.ts";
import { PARTNER_SETTINGS, type PartnerSettings } from "./partners/settings.ts";
import { SERIAL_SETTINGS, type SerialSettings } from "./serial/settings.ts";

/** A port's settings, checked and with their defaults. Times are in milliseconds. */
export interface PortSettings
  extends BaseSettings, SerialSettings, PartnerSettings, EtherSettings, AgwSettings, BrokerAccess {}

/** @internal The settings that are written as durations. */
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

/** The settings of an interface that a script brings, unless it declares its own. */
export const INTERFACE_SETTINGS = {
  ...SERIAL_SETTINGS,
  ...PARTNER_SETTINGS,
  ...ether.settings,
  ...agw.settings,
  ...mqtt.settings,
};

/** The schema of each key of {@link PortSettings}. */
export const PORT_SETTINGS = { ...BASE_SETTINGS, ...INTERFACE_SETTINGS };

export const portSettingsSchema: v.GenericSchema<unknown, PortSettings> = section(PORT_SETTINGS);

import { formatDuration } from "../../../base/duration.ts";
import { AxError } from "../../../base/errors.ts";
import { validate } from "../../../base/schema.ts";
import type { InterfaceContext, StationReception } from "../../common/interface.ts";
import { INTERFACE_KEYS } from "../../common/settings/interface_settings.ts";
import { type PortSettings, portSettingsSchema } from "../../common/settings.ts";

/** How a process uses a shared device: as its holder, or as a guest of the holder. */
export interface Role {
  /** Whether another process uses the device too. */
  readonly shared: boolean;
  send(frame: Uint8Array, channel: number, left?: () => void): Promise<void>;
  configure(settings: PortSettings): Promise<void>;
  close(): Promise<void>;
}

/** What a {@link Role} tells the interface that it plays for. */
export interface RoleContext extends InterfaceContext {
  heard(reception: StationReception): void;
  /** The role is over: the device has failed, or its holder has gone. */
  ended(error: unknown): void;
}

type Key = keyof PortSettings;
const TNC_KEYS: readonly Key[] = [
  "channel",
  "txdelay",
  "persist",
  "slottime",
  "txtail",
  "duplex",
  "hardware",
];
const DIALECT_KEYS: readonly Key[] = ["framing", "checksum", "polled", "slave", "ackmode", "flow"];
const DURATION_KEYS: readonly Key[] = ["txdelay", "slottime", "txtail", "keepalive"];

/** The settings of the line, which a guest inherits so that it can take the device over. */
export function describeLine(settings: PortSettings): string {
  return describe(INTERFACE_KEYS, settings);
}

export function inheritLine(own: PortSettings, description: string): PortSettings {
  return adopt(INTERFACE_KEYS, own, description);
}

/** The first part of a dialect that a guest asked for, and that the holder's line lacks. */
export function firstOverruled(own: PortSettings, line: PortSettings): Key | undefined {
  const usual = validate(portSettingsSchema, {});
  return DIALECT_KEYS.find((key) => own[key] !== usual[key] && own[key] !== line[key]);
}

/** The parameters that a guest wants the TNC to have. */
export function describeParameters(settings: PortSettings): string {
  return describe(TNC_KEYS, settings);
}

export function adoptParameters(own: PortSettings, description: string): PortSettings {
  return adopt(TNC_KEYS, own, description);
}

function describe(keys: readonly Key[], settings: PortSettings): string {
  return JSON.stringify(Object.fromEntries(keys.map((key) => {
    const value = settings[key];
    const isDuration = DURATION_KEYS.includes(key) && typeof value === "number";
    return [key, isDuration ? formatDuration(value) : value];
  })));
}

function adopt(keys: readonly Key[], own: PortSettings, description: string): PortSettings {
  const pick = (from: Partial<Record<Key, unknown>>): object =>
    Object.fromEntries(keys.map((key) => [key, from[key]]));
  try {
    return { ...own, ...pick(validate(portSettingsSchema, pick(JSON.parse(description)))) };
  } catch (cause) {
    const cure = "are both the same release of ax?";
    throw new AxError(`the settings of another ax process on it cannot be read; ${cure}`, {
      cause,
    });
  }
}

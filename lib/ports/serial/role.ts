import { formatDuration } from "../../base/duration.ts";
import { AxError } from "../../base/errors.ts";
import { section, validate } from "../../base/schema.ts";
import type { InterfaceContext, StationReception } from "../common/interface.ts";
import { BASE_SETTINGS } from "../common/base_settings.ts";
import { SERIAL_SETTINGS, type SerialPortSettings } from "./settings.ts";

/** How a process uses a shared device: as its holder, or as a guest of the holder. */
export interface Role {
  /** Whether another process uses the device too. */
  readonly shared: boolean;
  send(frame: Uint8Array, channel: number, left?: () => void): Promise<void>;
  configure(settings: SerialPortSettings): Promise<void>;
  close(): Promise<void>;
}

/** How a {@link Role} reports to its interface. */
export interface RoleContext extends InterfaceContext {
  heard(reception: StationReception): void;
  /** The role is over: the device has failed, or its holder has gone. */
  ended(error: unknown): void;
}

type Key = keyof SerialPortSettings;
const SCHEMA = section({ ...BASE_SETTINGS, ...SERIAL_SETTINGS });
const LINE_KEYS = Object.keys(SERIAL_SETTINGS) as readonly Key[];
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
export function describeLine(settings: SerialPortSettings): string {
  return describe(LINE_KEYS, settings);
}

export function inheritLine(own: SerialPortSettings, description: string): SerialPortSettings {
  return adopt(LINE_KEYS, own, description);
}

/** The first part of a dialect that a guest asked for, and that the holder's line lacks. */
export function firstOverruled(own: SerialPortSettings, line: SerialPortSettings): Key | undefined {
  const usual = validate(SCHEMA, {});
  return DIALECT_KEYS.find((key) => own[key] !== usual[key] && own[key] !== line[key]);
}

/** The parameters that a guest wants the TNC to have. */
export function describeParameters(settings: SerialPortSettings): string {
  return describe(TNC_KEYS, settings);
}

export function adoptParameters(own: SerialPortSettings, description: string): SerialPortSettings {
  return adopt(TNC_KEYS, own, description);
}

function describe(keys: readonly Key[], settings: SerialPortSettings): string {
  return JSON.stringify(Object.fromEntries(keys.map((key) => {
    const value = settings[key];
    const isDuration = DURATION_KEYS.includes(key) && typeof value === "number";
    return [key, isDuration ? formatDuration(value) : value];
  })));
}

function adopt(
  keys: readonly Key[],
  own: SerialPortSettings,
  description: string,
): SerialPortSettings {
  const pick = (from: Partial<Record<Key, unknown>>): object =>
    Object.fromEntries(keys.map((key) => [key, from[key]]));
  try {
    return { ...own, ...pick(validate(SCHEMA, pick(JSON.parse(description)))) };
  } catch (cause) {
    const cure = "are both the same release of ax?";
    throw new AxError(`the settings of another ax process on it cannot be read; ${cure}`, {
      cause,
    });
  }
}

import * as v from "valibot";
import { about, text } from "../../base/schema.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "./base_settings.ts";
import type { StationInterface } from "./interface.ts";

/** The heavy part of a kind of port, which is loaded when a port of that kind is first used. */
export interface PortDriver<Own = unknown> {
  /** Checks the URL and makes its interface, but opens nothing. */
  createInterface(
    url: PortUrl,
    settings: BaseSettings & Own,
  ): StationInterface | Promise<StationInterface>;
}

/** Describes a kind of port. `Own` is the type of the settings that it adds to those of all ports. */
export interface PortKind<Own = unknown> {
  readonly schemes: readonly string[];
  /**
   * The schema of each setting of its interface. Ports on one interface must agree on these, and
   * cannot change them while it is open. Those of other kinds are refused.
   */
  readonly settings:
    & v.ObjectEntries
    & { readonly [Key in keyof Required<Own>]: v.GenericSchema<unknown, Own[Key]> };
  /** Its own defaults for settings that all ports have, spelt as a user would. */
  readonly defaults?: Readonly<Partial<Record<keyof BaseSettings, string | number | boolean>>>;
  /** The settings that name files, which a station file gives relative to itself. */
  readonly fileSettings?: readonly string[];
  /** Whether it leads to a modem that may have other clients, and does not tell us of them. */
  readonly isSharedByDefault?: boolean;
  /** Whether nothing that it sends can reach the air, so that it needs no real callsign. */
  readonly isSimulated?: boolean;
  /** Whether it plays back the capture at the URL's target. */
  readonly isReplay?: boolean;
  /** Throws a `SettingError` for settings that are each valid but cannot work together. */
  check?(settings: BaseSettings & Own): void;
  /** Whether the URL's target is a path, which a station file gives relative to itself. */
  hasPath?(url: PortUrl): boolean;
  /** Whether a port with this URL can never send. */
  receivesOnly?(url: PortUrl): boolean;
  /** The bits a second that the line to the modem carries, if it can be slower than the radio. */
  lineRate?(settings: BaseSettings & Own): number;
  load(): Promise<PortDriver<Own>>;
}

/** The defaults of a port that leads to a cable or a network, and not to a radio. */
export const WIRED_DEFAULTS = {
  txlimit: 100,
  bitrate: 100_000_000,
  txdelay: "0",
  duplex: true,
  t1: "2s",
} as const;

/** The login of an AGW engine or an MQTT broker. */
export interface LoginSettings {
  /** The name to log in with. */
  readonly user?: string;
  /** The password to log in with. */
  readonly password?: string;
}

export const LOGIN_SETTINGS = {
  user: v.optional(about("The name to log in with", text)),
  password: v.optional(about("The password to log in with", text)),
};

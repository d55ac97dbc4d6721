// How features and apps describe themselves to the station file's loader. Every descriptor is
// imported whenever a station file is read, so it holds declarations and checks only, and imports
// the working code in `load()`.
import type * as v from "valibot";
import { SettingError } from "../../base/schema.ts";
import type { Report } from "../../station/events.ts";
import type { PlannedPort } from "../../station/port_table.ts";
import type { App, Station } from "../../station/station.ts";

/** What a feature may know of a port before it is opened. */
export interface PortOutline {
  readonly settings: PlannedPort["settings"];
  readonly canSend: boolean;
  /** Whether its frames come from a capture file. */
  readonly isCapture: boolean;
  /** A reload keeps the port open as long as this stays the same. */
  readonly identity: string;
}

/** What a feature may know of the rest of the station before it starts. */
export interface StationOutline {
  readonly call?: string;
  readonly alias?: string;
  readonly ports: Readonly<Record<string, PortOutline>>;
  /** The settings of another feature. */
  settingsOf<Settings>(feature: Pick<Feature<string, Settings>, "name" | "settings">): Settings;
  /** Opens a copy of the station whose ports lead nowhere, on which settings can be tried. */
  openModel(): Promise<Station>;
}

/** Features start stage by stage, and within a stage in the order of their table. */
export const STAGES = ["logging", "before-ports", "ports", "services", "apps", "servers"] as const;

/** What a feature is given when it starts. */
export interface FeatureContext {
  readonly station: Station;
  /** Aborted when the whole station is stopping. */
  readonly signal: AbortSignal;
  readonly report: Report;
  /** Each of these is told every event. */
  readonly watchers: Set<Report>;
}

export type Stop = () => unknown;

/** Starts one instance of a feature. If it throws, it has left nothing running. */
export type Start<Instance> = (instance: Instance, context: FeatureContext) => Stop | Promise<Stop>;

/** The settings of a feature that is on. */
export type Enabled<Settings> = Exclude<Settings, false | undefined>;

/**
 * One key of the station file, and what runs for it. A feature is off if its settings are missing,
 * `false` or an empty list. It runs as instances, such as one for each beacon, which a reload
 * starts, compares and stops one by one. Only `name`, `settings`, `label` and `load` are required.
 */
export interface Feature<
  Name extends string = string,
  Settings = unknown,
  Instance = Enabled<Settings>,
> {
  /** Its key in the station file. */
  readonly name: Name;
  /** Defaults to `services`, which start once the ports are open. */
  readonly stage?: typeof STAGES[number];
  /** The schema of its key, with defaults and help. Paths are relative to `folder`. */
  settings(folder: string): v.GenericSchema<unknown, Settings>;
  /** Throws a `SettingError` if its settings conflict with each other or with the station's. */
  check?(settings: Enabled<Settings>, station: StationOutline): void;
  /** Whether it cannot run unless the station has a callsign. */
  needsCall?(settings: Enabled<Settings>): boolean;
  /** Adds the file and line of entries, for faults that show only later. */
  withOrigins?(settings: Enabled<Settings>, originOf: (...path: Path) => string): Settings;
  /** What is left of its settings when the command line opens only some of the ports. */
  onOpenPorts?(settings: Enabled<Settings>, isOpen: (port: string) => boolean): Settings;
  /** Its settings under `--stdio`, if it would clash with a station that is running already. */
  forTrial?(): Settings;
  /**
   * What is to run: by default, one instance that is the settings. This is called even when the
   * feature is off. It may throw for a fault, but changes nothing.
   */
  instances?(
    settings: Settings,
    station: StationOutline,
  ): readonly Instance[] | Promise<readonly Instance[]>;
  /** What messages call an instance. */
  label(instance: Instance): string;
  /** What must be running first. An instance starts after these, and restarts when they do. */
  needs?(instance: Instance): readonly string[];
  /** The names by which others can need an instance, besides the feature's own. */
  offers?(instance: Instance): readonly string[];
  /** Imports the working code. */
  load(): Start<Instance> | Promise<Start<Instance>>;
  /** Throws if a start would fail. A reload calls this before it stops anything. */
  probe?(instance: Instance, context: FeatureContext): Promise<void>;
  /** Whether a running instance can go on as the next one. By default, only if they are equal. */
  keeps?(running: Instance, next: Instance): boolean;
  /** Gives an instance that was kept its new settings. */
  adjust?(next: Instance, context: FeatureContext): void | Promise<void>;
}

/** An app that comes with ax. */
export interface AppDescriptor {
  /** What `use` and `--app` call it. */
  readonly name: string;
  readonly help: string;
  /** The schema of each setting. The app itself takes its settings as they were written. */
  readonly settings: v.ObjectEntries;
  /** The settings that are paths, which are made relative to the station file. */
  readonly paths?: readonly string[];
  /** Whether it cannot run on defaults alone, so that it has to be listed under `apps`. */
  readonly needsSettings?: boolean;
  /** The features and apps that must be running first. */
  readonly needs?: readonly string[];
  /** Whether its start finds faults that the schema cannot, and changes nothing. */
  readonly startsDuringConfigCheck?: boolean;
  /** Imports the app. */
  load(): Promise<App<never>>;
}

/** The keys that lead to a setting. */
export type Path = SettingError["path"];

/** Reports each line as a notice under a name, such as `igate`. */
export function logAs(name: string, report: Report): (message: string) => void {
  return (message): void => report({ type: "notice", message: `${name}: ${message}` });
}

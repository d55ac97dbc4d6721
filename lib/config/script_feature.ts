import * as v from "valibot";
import { AxError, messageOf, UsageError } from "../base/errors.ts";
import { forTerminal, printable } from "../base/printable.ts";
import { scriptSetting } from "../ports/script_scheme.ts";
import type { Station } from "../features/station.ts";
import { type Feature, logAs } from "../features/common/descriptor.ts";
import { unlessOff } from "../features/common/fields.ts";
import { addFeature } from "./settings.ts";

/** A feature that a script brings. Write `settings` first, so that `Settings` is inferred. */
export interface FeatureDescriptor<Settings> {
  /**
   * The keys under the feature's own. Each is a function that turns the written text, or
   * `undefined`, into the value. What it throws is shown to the user. It may be called many times.
   */
  readonly settings?: {
    readonly [Key in keyof Settings]: (text: string | undefined) => Settings[Key];
  };
  /**
   * The features, apps and servers that must be running first, such as `igate` or `mailbox`. The
   * feature restarts when they do.
   */
  readonly needs?: readonly string[];
  /**
   * Starts the feature once the ports are open, and gives the function that stops it. A reload
   * restarts it if its settings have changed. `log` adds a line to the station's log.
   */
  start(
    station: Station,
    settings: Settings,
    log: (message: string) => void,
  ): (() => unknown) | Promise<() => unknown>;
}

/**
 * Adds a key to every station file that this program reads. The feature runs where a file gives
 * that key its settings, or `true`.
 *
 * ```ts
 * import { all } from "@ax25/ax";
 * import { registerFeature } from "@ax25/ax/config";
 *
 * registerFeature("watch", {
 *   settings: { call: (text = "N0CALL") => text.toUpperCase() },
 *   start(station, { call }, log) {
 *     const watching = station.router.on(all(), ({ src }) => {
 *       if (src.call === call) log(`${src} is on the air`);
 *     });
 *     return () => watching.close();
 *   },
 * });
 * ```
 */
export function registerFeature<Settings>(
  name: string,
  descriptor: FeatureDescriptor<Settings>,
): void {
  if (!/^[a-z][a-z\d]*$/.test(name) || name in Object.prototype) {
    const rule = "write small letters and digits, as in weather";
    throw new UsageError(`"${printable(name)}" is not a feature's name: ${rule}`);
  }
  if (typeof descriptor?.start !== "function") {
    throw new UsageError(`the feature ${name} must have a function start`);
  }
  const { settings = {}, needs = [] } = descriptor;
  if (!Array.isArray(needs)) {
    throw new UsageError(`the needs of ${name} must be a list, as in ["mailbox"]`);
  }
  const schemas = Object.entries(settings).map(([key, parse]) => [key, scriptSetting(key, parse)]);
  const schema = v.nullish(unlessOff(Object.fromEntries(schemas)), false);
  const feature: Feature = {
    name,
    settings: () => schema,
    forTrial: () => false,
    label: () => name,
    needs: () => needs,
    load: () => async (checked, { station, report }) => {
      const log = logAs(name, report);
      try {
        const stop = await descriptor.start(
          station,
          checked as Settings,
          (message) => log(forTerminal(`${message}`)),
        );
        if (typeof stop === "function") return stop;
        throw new UsageError("its start must return a function that stops it");
      } catch (cause) {
        const Failure = cause instanceof UsageError ? UsageError : AxError;
        throw new Failure(`${name}: ${messageOf(cause)}`, { cause });
      }
    },
  };
  addFeature(feature);
}

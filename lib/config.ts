/**
 * Runs a station file from a script, as `ax serve` does.
 *
 * ```ts
 * import { readStationFile, RunningStation } from "@ax25/ax/config";
 *
 * const running = await RunningStation.start(await readStationFile("station.yaml"), {
 *   onEvent: ({ message }) => console.error(message),
 * });
 * running.station.addApp((caller) => caller.writeLine("One more app"));
 * Deno.addSignalListener("SIGHUP", () => running.reload(readStationFile("station.yaml")));
 * ```
 *
 * @module
 */

export { RunningStation, type RunningStationOptions } from "./config/running_station.ts";
export type { StationFile } from "./config/settings.ts";
export { readStationFile } from "./config/station_file.ts";
export { type DigiOptions, digipeat } from "./features/digi/digipeat.ts";
export type { DigiDecision } from "./features/digi/decision.ts";
export { type FeatureDescriptor, registerFeature } from "./config/script_feature.ts";

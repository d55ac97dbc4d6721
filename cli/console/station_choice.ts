import { defaultDataFolder } from "../../lib/platform/paths.ts";
import { AxError, UsageError } from "../../lib/mod.ts";
import type { Controls } from "../../lib/servers/console/controls.ts";
import { findStations, type FoundStation } from "../../lib/servers/console/find_stations.ts";
import { StationChoices } from "../common/station_options.ts";

export interface StationFlags {
  call?: string;
  config?: string;
  plugin?: string[];
  data?: string;
  attach?: string | true;
}

/** The station that a console shows. */
export interface ChosenStation {
  readonly controls: Controls;
  readonly isAttached: boolean;
  /** Whether all its ports are `sim:`. */
  readonly isSimulated: boolean;
}

/** Opens the ports, or with none, attaches to the station that runs. `stack` closes it. */
export async function chooseStation(
  portArgs: string[],
  flags: StationFlags,
  stack: AsyncDisposableStack,
  signal: AbortSignal,
): Promise<ChosenStation> {
  const file = portArgs.length === 0 ? await new StationChoices(flags).file() : undefined;
  const folders = [defaultDataFolder(), flags.data, file?.data].filter((each) =>
    each !== undefined
  );
  const found = await findStations(folders);
  let chosen: FoundStation | undefined;
  try {
    chosen = portArgs.length === 0 ? pick(found, flags.attach) : undefined;
  } finally {
    for (const each of found) if (each !== chosen) await each.controls?.[Symbol.asyncDispose]();
  }
  if (chosen) {
    if (!chosen.controls) throw new AxError(`cannot attach to ${chosen.pid}: ${chosen.problem}`);
    return { controls: stack.use(chosen.controls), isAttached: true, isSimulated: false };
  }
  if (portArgs.length === 0 && Object.keys(file?.ports ?? {}).length === 0) {
    throw new UsageError("no station is running: start ax serve, or give a port such as sim:");
  }
  const { openOwnStation } = await import("./own_station.ts");
  const runningCalls = found.flatMap(({ view }) => view?.call ?? []);
  return await openOwnStation(portArgs, flags, runningCalls, stack, signal);
}

function pick(found: FoundStation[], wanted: StationFlags["attach"]): FoundStation | undefined {
  const name = typeof wanted === "string" ? wanted.toUpperCase() : undefined;
  const fitting = found.filter(({ pid, view }) =>
    name === undefined || [`${pid}`, view?.call, view?.alias].includes(name)
  );
  if (fitting.length === 1 || found.length === 0 && !wanted) return fitting[0];
  if (found.length === 0) throw new AxError("no station is running: start one with ax serve");
  const list = found.map(({ pid, view }) => `${view?.call ?? "?"} (process ${pid})`).join(", ");
  const problem = fitting.length > 0 ? "several stations are running" : `${name} is not running`;
  throw new UsageError(`${problem}: give --attach the callsign or process of one of ${list}`);
}

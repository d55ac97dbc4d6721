import { isScript } from "../../lib/features/apps/catalogue.ts";
import type { StationSettings } from "../../lib/config/settings.ts";
import type { Watchdog } from "./watchdog.ts";

/** Gives a function to pass settings through before they run. The first script starts the watchdog. */
export function watchdogOnDemand(
  stopping: AbortSignal,
  usesKeyboard: boolean,
): (settings: StationSettings) => Promise<StationSettings> {
  let loading: Promise<Watchdog> | undefined;
  return async (settings): Promise<StationSettings> => {
    const scripts = settings.apps.filter(({ use }) => isScript(use)).map(({ name }) => name);
    if (scripts.length > 0) {
      loading ??= import("./watchdog.ts").then(({ Watchdog }) =>
        new Watchdog(stopping, usesKeyboard)
      );
    }
    const watchdog = await loading;
    watchdog?.update({ scripts, log: settings.log });
    await watchdog?.started;
    return settings;
  };
}

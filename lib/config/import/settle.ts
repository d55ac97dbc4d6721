import { messageOf } from "../../base/errors.ts";
import { SettingError } from "../../base/schema.ts";
import { planStation } from "../plan.ts";
import { parseSettings } from "../settings.ts";
import type { StationSettings } from "../settings.ts";
import { type Draft, plain, remove, sourcesOf } from "./draft.ts";

/** Takes out each setting that the station file's schema refuses, and tells its lines why. */
export function settle(draft: Draft): StationSettings {
  while (true) {
    try {
      return parseSettings(plain(draft), ".");
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      const key = error.path.findLast((each) => typeof each === "string");
      if (!refuse(draft, error.path, `${key}: ${error.problem}`)) throw error;
    }
  }
}

/** The same, and then takes out the apps whose addresses clash, as `ax config check` would find. */
export async function settleStation(draft: Draft): Promise<StationSettings> {
  let settings = settle(draft);
  for (let index = 0; index < settings.apps.length; index++) {
    try {
      // A listener may need an app that comes later.
      await planStation({ ...settings, listen: {}, apps: settings.apps.slice(0, index + 1) });
    } catch (error) {
      if (!refuse(draft, ["apps", index--], messageOf(error))) throw error;
      settings = settle(draft);
    }
  }
  await planStation(settings);
  return settings;
}

function refuse(draft: Draft, path: readonly PropertyKey[], reason: string): boolean {
  const removed = remove(draft, path);
  for (const line of sourcesOf(removed)) line.reasons.add(reason);
  return removed !== undefined;
}

import { messageOf } from "../../base/errors.ts";
import { SettingError } from "../../base/schema.ts";
import { planStation } from "../plan.ts";
import { parseSettings, type StationSettings } from "../settings.ts";
import { type Draft, plain, remove, sourcesOf } from "./draft.ts";

/** Removes each setting that the station file's schema rejects, and records why on its lines. */
export function pruneInvalid(draft: Draft): StationSettings {
  while (true) {
    try {
      return parseSettings(plain(draft), ".");
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      const key = error.path.findLast((each) => typeof each === "string");
      if (!reject(draft, error.path, `${key}: ${error.problem}`)) throw error;
    }
  }
}

/** Prunes invalid settings, and then the apps whose addresses clash, as `ax config check` finds. */
export async function validateStation(draft: Draft): Promise<StationSettings> {
  let settings = pruneInvalid(draft);
  for (let index = 0; index < settings.apps.length; index++) {
    try {
      // A listener may need an app that comes later.
      await planStation({ ...settings, listen: {}, apps: settings.apps.slice(0, index + 1) });
    } catch (error) {
      if (!reject(draft, ["apps", index--], messageOf(error))) throw error;
      settings = pruneInvalid(draft);
    }
  }
  await planStation(settings);
  return settings;
}

function reject(draft: Draft, path: readonly PropertyKey[], reason: string): boolean {
  const removed = remove(draft, path);
  for (const line of sourcesOf(removed)) line.reasons.add(reason);
  return removed !== undefined;
}

import type * as v from "valibot";
import { section, validate } from "../../base/schema.ts";
import type { StartedApp } from "../app.ts";
import type { App, AppContext } from "../station.ts";
import type { Checked, Written } from "../../base/schema.ts";

/** An app whose settings are checked before it starts. */
export function checkedApp<T extends v.ObjectEntries>(
  name: string,
  entries: T,
  start: (settings: Checked<T>, context: AppContext) => StartedApp,
): App<Written<T>> {
  return {
    name,
    start: (context): StartedApp => start(validate(section(entries), context.settings), context),
  };
}

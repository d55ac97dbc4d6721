import * as v from "valibot";
import { about, type Checked, integer } from "../../base/schema.ts";
import { lineReporter } from "../../station/events.ts";
import type { Feature } from "../common/descriptor.ts";
import { unlessOff } from "../common/fields.ts";

const MAX_HEARD = 100_000;

const HEARD_SETTINGS = {
  size: v.optional(about("How many stations it holds", integer(1, MAX_HEARD)), 1000),
} as const;

/** The list of stations that were heard. */
export const heardDescriptor: Feature<"heard", Checked<typeof HEARD_SETTINGS> | false> = {
  name: "heard",
  stage: "before-ports",
  settings: () =>
    v.nullish(about("The heard list, or false for none", unlessOff(HEARD_SETTINGS)), {}),
  instances: (heard, { ports }) => heard && Object.keys(ports).length > 0 ? [heard] : [],
  label: () => "the heard list",
  async load() {
    const { HeardList } = await import("./heard.ts");
    return ({ size }, { station, report }) => {
      const list = new HeardList(station, size, lineReporter(report));
      return (): void => list.close();
    };
  },
};

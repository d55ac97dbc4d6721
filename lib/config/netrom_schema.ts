import * as v from "valibot";
import { flag } from "../base/schema.ts";
import { type NetRomOptions, netRomSchema } from "../protocols/netrom/settings.ts";
import { either, isMap } from "./fields.ts";

/** The settings are checked, but stay as they were written, which is how a station takes them. */
export const netRomEntrySchema: v.GenericSchema<unknown, NetRomOptions | false> = either(
  [v.boolean(), netRomSchema],
  (input): v.GenericSchema<unknown, NetRomOptions | false> =>
    isMap(input)
      ? v.pipe(netRomSchema, v.transform((): NetRomOptions => input))
      : v.pipe(flag, v.transform((on) => on && {})),
);

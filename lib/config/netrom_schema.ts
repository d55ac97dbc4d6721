import * as v from "valibot";
import { flag, SettingError } from "../core/schema.ts";
import { printable } from "../core/printable.ts";
import { type NetRomOptions, netRomSchema } from "../netrom/settings.ts";
import { planPort } from "../station/port_table.ts";
import { either, isMap } from "./fields.ts";
import type { PortEntry } from "./port_schema.ts";

/** The settings are checked, but stay as they were written, which is how a station takes them. */
export const netRomEntrySchema: v.GenericSchema<unknown, NetRomOptions | false> = either(
  [v.boolean(), netRomSchema],
  (input): v.GenericSchema<unknown, NetRomOptions | false> =>
    isMap(input)
      ? v.pipe(netRomSchema, v.transform((): NetRomOptions => input))
      : v.pipe(flag, v.transform((on) => on && {})),
);

/** Finds locked neighbours and routes that no port would ever carry. */
export function checkLocks(
  netrom: NetRomOptions | false,
  ports: Readonly<Record<string, PortEntry>>,
): void {
  for (const key of ["neighbours", "routes"] as const) {
    for (const [index, { port }] of (netrom && netrom[key] || []).entries()) {
      if (Object.hasOwn(ports, port) && planPort(port, ports[port]).settings.quality > 0) continue;
      const problem = `no port named "${printable(`${port}`)}" has NET/ROM; give it a quality`;
      throw new SettingError(["netrom", key, index, "port"], problem);
    }
  }
}

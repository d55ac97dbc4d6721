import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { about, flag, SettingError } from "../../base/schema.ts";
import { type NetRomOptions, netRomSchema } from "../../protocols/netrom/settings.ts";
import type { StationOptions } from "../../station/options.ts";
import type { Feature, StationOutline } from "../common/descriptor.ts";
import { either, isMap, type Schema } from "../common/fields.ts";

/** The settings are checked, but stay as they were written, which is how a station takes them. */
const netRomEntrySchema: Schema<NetRomOptions | false> = either(
  [v.boolean(), netRomSchema],
  (input): Schema<NetRomOptions | false> =>
    isMap(input)
      ? v.pipe(netRomSchema, v.transform((): NetRomOptions => input))
      : v.pipe(flag, v.transform((on) => on && {})),
);

type NodeSettings = Pick<StationOptions, "alias" | "netrom">;

/** NET/ROM's settings and the station's alias, which both change without a restart. */
export const netRomDescriptor: Feature<"netrom", NetRomOptions | false, NodeSettings> = {
  name: "netrom",
  stage: "before-ports",
  settings: () =>
    v.nullish(
      about(
        "Settings for the ports that have a quality, or false for no NET/ROM",
        netRomEntrySchema,
      ),
      {},
    ),
  check: checkLocks,
  forTrial: () => false,
  instances(netrom, { call, alias, ports }) {
    const rated = Object.keys(ports).find((name) => ports[name].settings.quality);
    if (call === undefined && netrom !== false && rated !== undefined) {
      throw new UsageError(
        `port ${rated} has a quality, and a NET/ROM node needs a callsign: give --call, or set AX_CALL`,
      );
    }
    const isDefault = alias === undefined && netrom !== false && Object.keys(netrom).length === 0;
    return isDefault ? [] : [{ alias, netrom }];
  },
  label: () => "the alias and NET/ROM settings",
  load: () => async (settings, { station, signal }) => {
    await station.configure(settings);
    return (): unknown =>
      signal.aborted || station.configure({ alias: undefined, netrom: undefined });
  },
  keeps: () => true,
  adjust: (settings, { station }) => station.configure(settings),
};

/** Finds locked neighbours and routes that no port would ever carry. */
function checkLocks(netrom: NetRomOptions, { ports }: StationOutline): void {
  for (const key of ["neighbours", "routes"] as const) {
    for (const [index, { port }] of (netrom[key] ?? []).entries()) {
      if (Object.hasOwn(ports, port) && ports[port].settings.quality > 0) continue;
      const problem = `no port named "${printable(`${port}`)}" has NET/ROM; give it a quality`;
      throw new SettingError(["netrom", key, index, "port"], problem);
    }
  }
}

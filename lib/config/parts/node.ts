import { UsageError } from "../../base/errors.ts";
import { planPort } from "../../features/station.ts";
import type { StationOptions } from "../../station/options.ts";
import type { Part, Stop } from "../part.ts";

type NodeSettings = Pick<StationOptions, "alias" | "netrom">;

/** The station's alias and NET/ROM settings, where it has any. They change without a restart. */
export const node: Part<NodeSettings> = {
  pieces({ call, alias, netrom, ports }): NodeSettings[] {
    const rated = Object.keys(ports).find((name) => planPort(name, ports[name]).settings.quality);
    if (call === undefined && netrom !== false && rated !== undefined) {
      throw new UsageError(
        `port ${rated} has a quality, and a NET/ROM node needs a callsign: give --call, or set AX_CALL`,
      );
    }
    const isDefault = alias === undefined && netrom !== false && Object.keys(netrom).length === 0;
    return isDefault ? [] : [{ alias, netrom }];
  },

  label: (): string => "the alias and NET/ROM settings",

  async start(settings, { station, signal }): Promise<Stop> {
    await station.configure(settings);
    return (): unknown =>
      signal.aborted || station.configure({ alias: undefined, netrom: undefined });
  },

  keeps: (): boolean => true,

  adjust: (settings, { station }): Promise<void> => station.configure(settings),
};

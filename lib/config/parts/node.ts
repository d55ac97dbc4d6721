import { UsageError } from "../../core/errors.ts";
import { planPort } from "../../station/port_table.ts";
import type { StationOptions } from "../../station/station.ts";
import type { Part, Stop } from "../part.ts";

type NodeSettings = Pick<StationOptions, "alias" | "netrom">;

/** The station has these for life, so they are only ever adjusted. */
export const node: Part<NodeSettings> = {
  pieces({ call, alias, netrom, ports }): NodeSettings[] {
    const wanted = Object.keys(ports).find((name) => planPort(name, ports[name]).settings.quality);
    if (call !== undefined || netrom === false || wanted === undefined) return [{ alias, netrom }];
    throw new UsageError(
      `port ${wanted} has a quality, and a NET/ROM node needs a callsign: give --call, or set AX_CALL`,
    );
  },

  label: (): string => "the alias and NET/ROM settings",

  async start(settings, { station }): Promise<Stop> {
    await station.configure(settings);
    return (): void => {};
  },

  keeps: (): boolean => true,

  adjust: (settings, { station }): Promise<void> => station.configure(settings),
};

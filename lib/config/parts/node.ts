import type { StationOptions } from "../../station/station.ts";
import type { Part, Stop } from "../part.ts";

type NodeSettings = Pick<StationOptions, "alias" | "netrom">;

/** The station has these for life, so they are only ever adjusted. */
export const node: Part<NodeSettings> = {
  pieces: ({ alias, netrom }: NodeSettings): NodeSettings[] => [{ alias, netrom }],

  label: (): string => "the alias and NET/ROM settings",

  async start(settings, { station }): Promise<Stop> {
    await station.configure(settings);
    return (): void => {};
  },

  keeps: (): boolean => true,

  adjust: (settings, { station }): Promise<void> => station.configure(settings),
};

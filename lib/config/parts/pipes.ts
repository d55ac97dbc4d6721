import { Address } from "../../ax25/frame/address.ts";
import { logAs, type Part, type Stop } from "../part.ts";
import type { StationSettings } from "../settings.ts";

type Pipes = Pick<StationSettings, "pipes" | "alias">;

/** All the pipes are one piece, because they guard against loops together. */
export const pipes: Part<Pipes> = {
  pieces: ({ pipes, alias }): Pipes[] => pipes.length > 0 ? [{ pipes, alias }] : [],

  label: (): string => "the pipes",

  async start({ pipes, alias }, { station, report }): Promise<Stop> {
    const { startPipes } = await import("../../features/pipes/service.ts");
    const log = logAs("pipes", report);
    return startPipes(station, pipes, alias ? Address.parse(alias) : undefined, log).close;
  },
};

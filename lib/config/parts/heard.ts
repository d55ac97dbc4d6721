import { HeardList } from "../../features/heard/heard.ts";
import { teller } from "../../station/events.ts";
import type { Part, Stop } from "../part.ts";

export const heard: Part<{ readonly size: number }> = {
  pieces: ({ heard, ports }): { size: number }[] =>
    heard && Object.keys(ports).length > 0 ? [heard] : [],

  label: (): string => "the heard list",

  start({ size }, { station, report }): Stop {
    const list = new HeardList(station, size, teller(report));
    return (): void => list.close();
  },
};

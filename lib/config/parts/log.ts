import { messageOf } from "../../base/errors.ts";
import { EventLog } from "../../features/log/event_log.ts";
import type { StationEvent } from "../../station/events.ts";
import type { Part, Stop } from "../part.ts";

export const log: Part<string> = {
  pieces: ({ log }): string[] => log === undefined ? [] : [log],

  label: (): string => "the log",

  start(path, { station, report, watchers }): Stop {
    const file = new EventLog(path);
    let missed = 0;
    const write = ({ message }: StationEvent): void => {
      const time = station.clock.wallTime();
      try {
        const gap = missed > 0 ? [`lines that could not be written here: ${missed}`] : [];
        file.write(time, ...gap, message);
        missed = 0;
      } catch (error) {
        // A full disk is reported once, and that report comes here too.
        if (missed++ === 0) report({ type: "error", message: messageOf(error), error });
      }
    };
    watchers.add(write);
    return (): boolean => watchers.delete(write);
  },
};

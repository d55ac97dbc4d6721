import { messageOf } from "../../core/errors.ts";
import { EventLog } from "../../services/event_log.ts";
import type { StationEvent } from "../../station/events.ts";
import type { Part, Stop } from "../part.ts";

export const log: Part<string> = {
  pieces: ({ log }): string[] => log === undefined ? [] : [log],

  label: (): string => "the log",

  start(path, { station, report, watchers }): Stop {
    const file = new EventLog(path);
    let failing = false;
    const write = ({ message }: StationEvent): void => {
      try {
        file.write(station.clock.wallTime(), message);
        failing = false;
      } catch (error) {
        // A full disk is reported once, and that report comes here too.
        if (failing) return;
        failing = true;
        report({ type: "error", message: messageOf(error), error });
      }
    };
    watchers.add(write);
    return (): boolean => watchers.delete(write);
  },
};

import * as v from "valibot";
import { messageOf } from "../../base/errors.ts";
import { about } from "../../base/schema.ts";
import type { StationEvent } from "../../station/events.ts";
import type { Feature } from "../common/descriptor.ts";
import { path } from "../common/fields.ts";

/** The file that the station's events are written to. */
export const logDescriptor: Feature<"log", string | undefined> = {
  name: "log",
  stage: "logging",
  settings: (folder) => v.optional(about("A file for connections and other events", path(folder))),
  label: () => "the log",
  async load() {
    const { EventLog } = await import("./event_log.ts");
    return (path, { station, report, watchers }) => {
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
    };
  },
};

import { readFileSync, statSync } from "node:fs";
import { AxError, fileError, UsageError } from "../../base/errors.ts";
import { textOfFile } from "../../base/text_file.ts";
import type { App, Station } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import type { Written } from "../../base/schema.ts";
import { INFO_SETTINGS } from "./descriptor.ts";
import { localApps } from "../../station/local_apps.ts";

const MAX_FILE_SIZE = 65_536;

/** @internal Derived from the descriptor. */
type InfoOptions = Written<typeof INFO_SETTINGS>;

/**
 * Sends a text, a file or else a list of the station's apps, and hangs up.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { info } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(info, { settings: { text: "The club meets on Mondays." } });
 * ```
 */
export const info: App<InfoOptions> = checkedApp(
  "info",
  INFO_SETTINGS,
  ({ text, file }, { station }) => {
    if (file !== undefined && text !== undefined) {
      throw new UsageError("info takes a text or a file, not both");
    }
    if (file !== undefined) readPage(file);
    return {
      serve(caller): Promise<void> {
        const page = file === undefined ? text ?? listApps(station, caller.port) : readPage(file);
        return caller.writeLine(page.trimEnd());
      },
    };
  },
);

/** A text file that is small enough to send. */
export function readPage(file: string): string {
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= MAX_FILE_SIZE) return textOfFile(file, readFileSync(file));
    throw new AxError(`it is not a plain file of at most ${MAX_FILE_SIZE / 1024} KiB`);
  } catch (error) {
    throw fileError("read", file, error);
  }
}

function listApps(station: Station, port: string): string {
  const lines = localApps(station, { port })
    .map(({ app, addresses: [address = ""] }) => `${`${address}`.padEnd(10)}${app.name}`);
  return [`This is ${station.call}.`, ...lines].join("\n");
}

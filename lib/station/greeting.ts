import type { Connection } from "../ax25/connection/connection.ts";
import { messageOf } from "../base/errors.ts";
import type { Address } from "../ax25/frame/address.ts";
import type { Report } from "./events.ts";
import type { Port } from "./port.ts";

/** A file that another program fills must not be able to hold the channel for long. */
const MAX_GREETING = 4096;

/** Whether a caller of one of the station's own addresses gets the port's greeting. */
export function owesGreeting(
  { settings, aliases }: Port,
  called: Address,
  stationAlias?: Address,
): boolean {
  if (settings.greeting === undefined && settings.greetingfile === undefined) return false;
  const kind = [...aliases, stationAlias].some((alias) => alias?.equals(called)) ? "alias" : "call";
  return settings.greet === "both" || settings.greet === kind;
}

/** Sends the port's greeting. If its file cannot be read, its text stands in. */
export async function greet(caller: Connection, port: Port, report: Report): Promise<void> {
  const { greeting = "", greetingfile } = port.settings;
  let text = greeting;
  try {
    if (greetingfile) {
      text = await (await import("../base/text_file.ts")).readTextFile(greetingfile);
    }
  } catch (error) {
    const message = `${port.name}: no greeting from the file: ${messageOf(error)}`;
    report({ type: "error", message, port: port.name, error });
  }
  if (text.trim() !== "") await caller.writeLine(text.slice(0, MAX_GREETING).trimEnd());
}

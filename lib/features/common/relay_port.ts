import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Port } from "../../station/port.ts";

/** What the services that pass frames on need to know of a port. None of it does I/O. */
export type RelayPort = Pick<
  Port,
  "name" | "gateway" | "state" | "settings" | "call" | "aliases" | "excludes"
>;

/** The name of the port whose transmitter a port uses, which stands for their common channel. */
export function channelOf({ name, settings }: RelayPort): string {
  return settings.txport ?? name;
}

/** Why a frame that was heard on a port is never passed on, if it is not. */
export function objection(frame: Frame, port: RelayPort): string | undefined {
  if (!frame.src.legal) return "its source is not a callsign";
  if (port.excludes(frame.src)) return `${frame.src} is excluded`;
  try {
    encodeFrame(frame);
    return undefined;
  } catch {
    // A replayed log can hold lines from APRS-IS.
    return "it has no form on the air";
  }
}

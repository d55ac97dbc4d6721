import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Port } from "../../station/port.ts";

/** The part of a port that the digipeater, pipes and gateways read. None of it does I/O. */
export type RelayPort = Pick<
  Port,
  "name" | "gateway" | "state" | "settings" | "call" | "aliases" | "excludes"
>;

/** Names a port's radio channel by the port that transmits on it. */
export function channelOf({ name, settings }: RelayPort): string {
  return settings.txport ?? name;
}

/** Why a frame heard on a port must not be relayed, or undefined if it may be. */
export function whyNotRelayed(frame: Frame, port: RelayPort): string | undefined {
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

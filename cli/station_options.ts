import { Option } from "@commander-js/extra-typings";
import { UsageError } from "../lib/core/errors.ts";
import { Address } from "../lib/frame/address.ts";
import { parsePortUrl } from "../lib/interfaces/port_url.ts";
import type { StationEvent } from "../lib/station/events.ts";
import { say } from "./messages.ts";

/** The help for a PORT argument. */
export const PORT_HELP = "a serial device, or a URL such as tcp://localhost:8001";

export function callOption(): Option<"-c, --call <call>"> {
  return new Option("-c, --call <call>", "your callsign (default: $AX_CALL)");
}

/** The callsign to send with, from `--call` or the environment. */
export function ownCall(flag: string | undefined): Address {
  const call = flag ?? (Deno.env.get("AX_CALL") || undefined);
  if (call !== undefined) return Address.parse(call);
  throw new UsageError("nothing is sent without a callsign: give --call, or set AX_CALL");
}

/** What messages call the port that a PORT argument gives, such as `ttyUSB0`. */
export function portName(port: string): string {
  const { scheme, target } = parsePortUrl(port);
  return target.split("/").findLast(Boolean) ?? scheme;
}

/** Tells the user what happens to ports, and what goes wrong. */
export function sayTrouble({ type, message }: StationEvent): void {
  if (type !== "connected" && type !== "disconnected" && type !== "port-ended") say(message);
}

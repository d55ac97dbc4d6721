import { AxError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { CommandResponse } from "../../ax25/frame/control.ts";
import { createFrame, type FrameOptions } from "../../ax25/frame/create.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { Hop } from "../../ax25/frame/path.ts";

/** APRS-IS servers add to a path, which may so outgrow the eight hops of AX.25. */
const MAX_LOGGED_HOPS = 32;
/** The longest name in use is an IPv6 address in hex, from an APRS-IS server. */
const MAX_NAME_LENGTH = 32;
const PLACEHOLDER = Address.parse("N0CALL");

/** The source, destination and path of a logged frame. */
export interface Route {
  src: string;
  dest: string;
  via: readonly { name: string; repeated: boolean }[];
}

/**
 * Makes a frame from the fields in a log. They are checked as `createFrame` checks them, except
 * for what is normal in logs though AX.25 forbids it: any names, a long path and any C bits.
 */
export function loggedFrame(
  { src, dest, via }: Route,
  cr: CommandResponse | undefined,
  fields: Omit<FrameOptions, keyof Route | "cr">,
): Frame {
  if (via.length > MAX_LOGGED_HOPS) throw new AxError(`the path has over ${MAX_LOGGED_HOPS} hops`);
  const checked = createFrame({ src: PLACEHOLDER, dest: PLACEHOLDER, ...fields });
  return new Frame({
    ...checked,
    src: loggedAddress(src),
    dest: loggedAddress(dest),
    via: via.map(({ name, repeated }): Hop => ({ address: loggedAddress(name), repeated })),
    cr: cr ?? checked.cr,
  });
}

function loggedAddress(name: string): Address {
  if (name.length <= MAX_NAME_LENGTH) return Address.lenient(name);
  throw new AxError(`"${printable(name.slice(0, MAX_NAME_LENGTH))}..." is too long for a callsign`);
}

const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:?\d\d)?$/;

/** Milliseconds since 1970 from an ISO 8601 date and time, which is local if it has no zone. */
export function parseTime(text: string): number | undefined {
  const [, date, clock, zone = ""] = ISO_TIME.exec(text) ?? [];
  const time = date ? Date.parse(`${date}T${clock}${zone.replace("UTC", "Z")}`) : NaN;
  return Number.isNaN(time) ? undefined : time;
}

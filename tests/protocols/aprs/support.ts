import { decodeAprs } from "../../../lib/aprs.ts";
import { unescapeBytes } from "../../../lib/base/printable.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";

/** A UI frame, with `<0xNN>` for any byte. */
export function aprsFrame(info: string, dest = "APZAX", src = "N0CALL") {
  return createFrame({ src, dest, info: unescapeBytes(info) });
}

export function decode(info: string, dest?: string) {
  return decodeAprs(aprsFrame(info, dest));
}

/** What a test expects of a packet: only these keys are compared. */
export function fieldsOf(packet: object | undefined, wanted: object) {
  return Object.fromEntries(Object.keys(wanted).map((key) => [key, Object(packet)[key]]));
}

export const PLACE = "5130.25N/00007.50W";
export const HERE = { latitude: 51.504167, longitude: -0.125 };

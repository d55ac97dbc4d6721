import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { suggest } from "../../base/spelling.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";
import { distanceKm, type Point } from "./coordinates.ts";
import { APRS_TYPES, type AprsPacket, type ParsedPacket, POSITION_FORMATS } from "./packet.ts";
import { originalPacket, parseAprs } from "./decode.ts";
import { parsePoint } from "./parse_place.ts";

export const APRS_KINDS: readonly AprsKind[] = [...APRS_TYPES, ...POSITION_FORMATS, "malformed"];

/** A packet's type, the format of its position, or `malformed`. */
export type AprsKind = AprsPacket["type"] | NonNullable<AprsPacket["format"]> | "malformed";

/**
 * Matches APRS packets of any of these kinds, or with none, all of APRS. A position with weather or
 * telemetry is of those kinds too, and a third-party packet is also of the kinds that it carries.
 */
export function isAprs(...kinds: AprsKind[]): Matcher {
  for (const kind of kinds) {
    if (APRS_KINDS.includes(kind)) continue;
    throw new UsageError(
      `"${printable(kind)}" is not a kind of APRS; ${suggest(kind, APRS_KINDS)}`,
    );
  }
  return (frame) => {
    const packet = parseAprs(frame);
    return packet !== undefined && (kinds.length === 0 || kinds.some((kind) => isOf(packet, kind)));
  };
}

function isOf(packet: ParsedPacket, kind: AprsKind): boolean {
  if (packet.type === kind || packet.format === kind) return true;
  if (kind === "malformed" && packet.warning) return true;
  if ((kind === "weather" || kind === "telemetry") && packet[kind]) return true;
  return packet.inner?.aprs !== undefined && isOf(packet.inner.aprs, kind);
}

/** Matches APRS packets that give a position within `km` of a place, which may be a locator. */
export function isNear(place: string | Point, km: number): Matcher {
  const centre = parsePoint(place);
  if (!(km > 0)) throw new UsageError("the distance must be over zero");
  return (frame) => {
    const { latitude, longitude } = originalPacket(frame).aprs ?? {};
    return latitude !== undefined && longitude !== undefined &&
      distanceKm(centre, { latitude, longitude }) <= km;
  };
}

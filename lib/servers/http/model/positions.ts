import { distanceKm, type Point } from "../../../protocols/aprs/coordinates.ts";
import type { Packet } from "../../../ax25/packet.ts";
import { RecentMap } from "../../../base/recent_map.ts";
import { PID_TEXT } from "../../../ax25/frame/control.ts";
import { Frame } from "../../../ax25/frame/frame.ts";
import { originalPacket } from "../../../protocols/aprs/decode.ts";

export const MAX_POSITIONS = 1000;
const MAX_TRACK = 20;
const MAX_COMMENT = 100;
/** A shorter move is GPS jitter. */
const LEAST_MOVE_KM = 0.05;

/** Where a station or an object last said that it was. */
export interface Position extends Point {
  /** The object's name, or else the callsign. */
  readonly name: string;
  readonly src: string;
  readonly port: string;
  readonly time?: number;
  readonly symbol?: string;
  readonly comment?: string;
  /** Where it was before, the oldest first. */
  readonly track: readonly Point[];
}

/** The APRS positions that were reported last. */
export class Positions {
  readonly #byName = new RecentMap<string, Position>(MAX_POSITIONS);

  add({ frame: heard, port, time }: Packet): void {
    if (!(heard instanceof Frame) || heard.type !== "UI" || heard.pid !== PID_TEXT) return;
    const { frame, aprs } = originalPacket(heard);
    const { latitude, longitude, symbol, comment, killed } = aprs ?? {};
    const [name, src] = [`${aprs?.name ?? frame.src}`, `${frame.src}`];
    if (killed) return void this.#byName.delete(name);
    // A GPS receiver without a fix reports 0°, 0°.
    if (latitude === undefined || longitude === undefined || !latitude && !longitude) return;
    const here = { latitude, longitude };
    const track = trackTo(here, this.#byName.get(name));
    const brief = comment?.toString().slice(0, MAX_COMMENT).toWellFormed();
    this.#byName.set(name, { name, src, port, time, ...here, symbol, comment: brief, track });
  }

  /** The latest first. */
  list(): Position[] {
    return [...this.#byName.values()].reverse();
  }
}

function trackTo(here: Point, before: Position | undefined): readonly Point[] {
  if (!before) return [];
  const { latitude, longitude, track } = before;
  if (distanceKm(before, here) < LEAST_MOVE_KM) return track;
  return [...track, { latitude, longitude }].slice(-MAX_TRACK);
}

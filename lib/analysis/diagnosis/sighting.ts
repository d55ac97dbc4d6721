import type { Frame } from "../../ax25/frame/frame.ts";

/** When a frame passed the port, in milliseconds since 1970. */
export interface Moment {
  readonly time: number;
  /** When it should have left the air, which for one of our own is later than `time`. */
  readonly left: number;
}

/** One of the two ends of a connection. The caller is 0. */
export type Side = 0 | 1;

/** A frame of a connection, as it passed the port. Keeping one would keep a reader's buffer. */
export interface Sighting {
  readonly frame: Frame;
  readonly when: Moment | undefined;
  /** Whether the port sent it. */
  readonly own: boolean;
  /** How many digipeaters it has been through. */
  readonly hops: number;
  /** A hash of its info field. */
  readonly digest: number;
}

export function sightingOf(frame: Frame, when: Moment | undefined, own: boolean): Sighting {
  let digest = frame.info.length;
  for (let i = 0; i < frame.info.length; i++) digest = Math.imul(digest ^ frame.info[i], 0x1000193);
  return { frame, when, own, hops: hopsOf(frame), digest: digest >> 2 };
}

export function hopsOf({ via }: Frame): number {
  return via.findLastIndex(({ repeated }) => repeated) + 1;
}

export function otherSide(side: Side): Side {
  return side === 0 ? 1 : 0;
}

/** How long after one frame had left another came. An answer overrules a reckoning that is late. */
export function elapsed(from: Moment | undefined, to: Moment | undefined): number | undefined {
  if (!from || !to || to.time < from.time) return undefined;
  return to.time - (from.left < to.time ? from.left : from.time);
}

export function isoTime(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

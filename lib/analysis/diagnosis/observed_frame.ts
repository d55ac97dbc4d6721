import type { Frame } from "../../ax25/frame/frame.ts";

/** When a frame passed the port, in milliseconds since 1970. */
export interface FrameTime {
  readonly time: number;
  /** When its transmission ended. For one of our own that is an estimate, later than `time`. */
  readonly end: number;
}

/** One of the two ends of a connection. The caller is 0. */
export type Side = 0 | 1;

/** A frame of a connection, as it passed the port. It shares a reader's buffer: do not keep it. */
export interface ObservedFrame {
  readonly frame: Frame;
  readonly when: FrameTime | undefined;
  /** Whether the port sent it. */
  readonly own: boolean;
  /** How many digipeaters it has been through. */
  readonly hops: number;
  /** A hash of its info field. */
  readonly hash: number;
}

export function observeFrame(
  frame: Frame,
  when: FrameTime | undefined,
  own: boolean,
): ObservedFrame {
  let hash = frame.info.length;
  for (let i = 0; i < frame.info.length; i++) hash = Math.imul(hash ^ frame.info[i], 0x1000193);
  return { frame, when, own, hops: hopsOf(frame), hash: hash >> 2 };
}

export function hopsOf({ via }: Frame): number {
  return via.findLastIndex(({ repeated }) => repeated) + 1;
}

export function otherSide(side: Side): Side {
  return side === 0 ? 1 : 0;
}

/** The time from one frame's end to the next frame. An estimated end after that is ignored. */
export function elapsed(
  from: FrameTime | undefined,
  to: FrameTime | undefined,
): number | undefined {
  if (!from || !to || to.time < from.time) return undefined;
  return to.time - (from.end < to.time ? from.end : from.time);
}

export function isoTime(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

import type { LinkParts } from "./parts.ts";
import type { Outstanding } from "./send_window.ts";
import { MAX_COPIES, type Shape } from "./tuning.ts";

/** What bounds one transmission. */
export interface BurstLimits extends Shape {
  /** The airtime that is left. */
  readonly airtime: number;
  /** New data may go in frames with numbers below this. */
  readonly newBelow: number;
  /** Whether the peer keeps frames that come out of order. */
  readonly selective: boolean;
}

/** After this many resends without progress, the oldest frame is sent twice whatever that costs. */
const RETRIES_BEFORE_DOUBLING = 3;

/** Chooses the I frames of one transmission, in order. A frame may stand in it more than once. */
export function planBurst(limits: BurstLimits, { window, tuning, out }: LinkParts): Outstanding[] {
  const burst: Outstanding[] = [];
  let left = limits.airtime;
  const fits = (length: number): boolean => burst.length === 0 || out.airtime(length) <= left;
  const add = (frame: Outstanding): void => {
    burst.push(frame);
    left -= out.airtime(frame.info.length);
  };

  const wanted = window.frames.filter((frame) => frame.wanted);
  for (const frame of wanted.slice(0, limits.window)) {
    if (!fits(frame.info.length)) return burst;
    add(frame);
    // Nothing is acknowledged until the oldest frame has arrived.
    if (burst.length === 1 && frame.retriesWithoutProgress >= RETRIES_BEFORE_DOUBLING) add(frame);
  }
  if (wanted.length > limits.window) return burst;
  const hasRoom = (): boolean => window.unsent.length > 0 && window.frames.length < limits.window;
  while (window.nextNumber < limits.newBelow && hasRoom()) {
    if (!fits(window.unsent.nextLength(limits.paclen))) return burst;
    add(window.cut(limits.paclen));
  }
  if (!limits.selective || wanted.length === 0) return burst;

  // The link now waits for these resends alone, so spare airtime goes to making sure of them.
  const newest = window.frames[window.frames.length - 1];
  // SREJ names no frame after the last that arrived, so the newest one's fate is unknown.
  const unknown = newest.sends === 1 && newest.number > wanted[wanted.length - 1].number + 1;
  if (unknown && tuning.isWorthGuessing(newest.info.length) && fits(newest.info.length)) {
    add(newest);
  }
  for (let copy = 2; copy <= MAX_COPIES; copy++) {
    for (const frame of wanted) {
      const { length } = frame.info;
      if (copy <= tuning.copies(length, wanted.length) && fits(length)) add(frame);
    }
  }
  return burst;
}

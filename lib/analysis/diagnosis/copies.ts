import { FRAME_TYPES } from "../../ax25/frame/control.ts";
import type { Rung } from "./views.ts";
import type { Sighting } from "./sighting.ts";

/** The largest window, and a few frames besides. */
const MAX_UNDER_WAY = 140;
/** Nothing is sent twice within this many milliseconds: that is two decoders, or a network. */
const SAME_INSTANT = 2;

/** One transmission of a frame by its source, and how far it is known to have come. */
export interface Transmission {
  readonly control: number;
  readonly digest: number;
  /** Whether the source's later frames were heard before it, as its first hop was missed. */
  readonly late: boolean;
  hops: number;
  own: boolean;
  time: number | undefined;
  /** How often it has been seen. */
  seen: number;
  rung?: Rung;
}

/** Tells what one station sends anew from what digipeaters and echoes make of it. */
export class Copies {
  /** In the order of sending, which every digipeater keeps. */
  readonly #sent: Transmission[] = [];

  /** The transmission that a sighting belongs to. */
  match(sighting: Sighting): Transmission {
    const { frame, hops, own, digest, when } = sighting;
    const control = controlOf(sighting);
    const sent = this.#sent;
    const isSame = (each: Transmission): boolean =>
      each.control === control && each.digest === digest;
    const passed = sent.findLastIndex((each) => each.hops >= hops);

    let found = hops === 0 ? undefined : sent.find((each, i) => i > passed && isSame(each));
    if (!found && !own) {
      const last = sent[passed];
      const twice = last && isSame(last) &&
        Math.abs((when?.time ?? NaN) - (last.time ?? NaN)) < SAME_INSTANT;
      found = twice ? last : sent.find((each) => each.own && each.hops === hops && isSame(each));
    }
    if (found) {
      found.seen++;
      found.hops = hops;
      found.own = own;
      found.time = when?.time;
      return found;
    }

    const late = passed < sent.length - 1 && frame.via.length > 0;
    const fresh = { control, digest, late, hops, own, time: when?.time, seen: 1 };
    // With no digipeater to wait for, only an echo can follow, and only ours trails behind.
    if (frame.via.length === 0 && !own) sent.length = 0;
    sent.splice(passed + 1, 0, fresh);
    if (sent.length > MAX_UNDER_WAY) sent.shift();
    return fresh;
  }
}

function controlOf({ frame: { type, cr, pf, ns = 0, nr = 0 } }: Sighting): number {
  return FRAME_TYPES.indexOf(type) << 16 | ns << 9 | nr << 2 | Number(pf) << 1 |
    Number(cr === "command");
}

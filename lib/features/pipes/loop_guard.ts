import { RecentMap } from "../../base/recent_map.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { contentKey, DUPLICATE_TIME, fingerprint, Memory } from "../common/duplicates.ts";

/** More copies than a link with the usual ten retries ever sends. */
export const MAX_COPIES = 16;
/** How long further copies are refused, in which those that still circle are caught as well. */
const PAUSE = 10_000;
const CAPACITY = 8192;

/** The copies of one frame of a link that have come in a row. */
interface Run {
  readonly copies: number;
  readonly last: number;
  /** The progress of its link when the run began. */
  readonly progress: number;
}

/**
 * Keeps frames from circling between channels. A UI frame passes each channel once. A link's retry
 * is the same bytes as a frame that another bridge has brought back, so copies are counted: a frame
 * that circles is gone once it is refused, whereas a link only tries again.
 */
export class LoopGuard {
  /** The frames that we put on each channel, and the UI frames that others did. */
  readonly #sent = new Memory(DUPLICATE_TIME);
  readonly #heard = new Memory(DUPLICATE_TIME);
  readonly #runs = new RecentMap<string, Run>(CAPACITY);
  /** How many new I frames each pair of stations has exchanged. */
  readonly #progress = new RecentMap<string, number>(CAPACITY);

  /** Whether a frame that is heard on a channel may be passed on, or else why not. */
  admit(frame: Frame, channel: string, now: number): "fresh" | "echo" | "circling" {
    const key = keyOf(frame, channel);
    if (this.#sent.has(key, now)) return "echo";
    if (frame.type === "UI") {
      this.#heard.add(key, now);
      return "fresh";
    }
    const pair = [`${frame.src}`, `${frame.dest}`].sort().join();
    const known = this.#runs.get(key);
    const run = known && now - known.last < DUPLICATE_TIME ? known : undefined;
    // A busy link uses its few acknowledgements over and over, and that is no loop.
    const progress = (this.#progress.get(pair) ?? 0) + Number(!run && frame.type === "I");
    this.#progress.set(pair, progress);
    const copies = run?.progress === progress ? run.copies : 0;
    if (run && copies === MAX_COPIES && now - run.last < PAUSE) return "circling";
    this.#runs.set(key, { copies: copies % MAX_COPIES + 1, last: now, progress });
    return "fresh";
  }

  /** Whether a frame would be news to a channel. */
  isNew(frame: Frame, channel: string, now: number): boolean {
    if (frame.type !== "UI") return true;
    const key = keyOf(frame, channel);
    return !this.#sent.has(key, now) && !this.#heard.has(key, now);
  }

  sent(frame: Frame, channel: string, now: number): void {
    this.#sent.add(keyOf(frame, channel), now);
  }
}

function keyOf(frame: Frame, channel: string): string {
  return `${channel} ${frame.type === "UI" ? contentKey(frame) : fingerprint(encodeFrame(frame))}`;
}

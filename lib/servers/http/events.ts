import type { Clock } from "../../base/clock.ts";
import { sleep } from "../../base/wait.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";
import { passes } from "../../analysis/text/passes.ts";
import type { FrameLog } from "./frame_log.ts";

/** Frames are gathered for this long, so that a busy channel costs few writes. */
const TICK = 100;
/** A silence that tells neither end whether the other is still there. */
const QUIET = 15_000;
const BATCH = 64 * 1024;

/** Server-sent events for the frames from number `next` on. A reader that lags is told of a gap. */
export async function* frameEvents(
  log: FrameLog,
  { next, filter }: { next: number; filter: Matcher | undefined },
  clock: Clock,
  signal: AbortSignal,
): AsyncGenerator<string> {
  for (let spokeAt = -Infinity; !signal.aborted;) {
    let text = "";
    if (next < log.first) {
      text = `event: gap\ndata: {"missed":${log.first - next}}\n\n`;
      next = log.first;
    }
    for (; next <= log.last && text.length < BATCH; next++) {
      const frame = log.get(next);
      if (!frame || !passes(filter, frame.packet)) continue;
      text += `event: frame\nid: ${next}\ndata: ${frame.json}\n\n`;
    }
    const hasCaughtUp = next > log.last;
    if (text || clock.now() >= spokeAt + QUIET) {
      spokeAt = clock.now();
      yield text || ":\n\n";
    }
    if (hasCaughtUp) await sleep(clock, TICK, signal).catch(() => {});
  }
}

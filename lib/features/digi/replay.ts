import { chunksOf } from "../../analysis/capture/chunks.ts";
import type { Packet } from "../../ax25/packet.ts";
import { readCapture } from "../../analysis/capture/read.ts";
import { formatDuration } from "../../base/duration.ts";
import { fileError } from "../../base/errors.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { RelayPort } from "../common/relay_port.ts";
import type { DigiDecision } from "./decision.ts";
import type { Digipeater } from "./digipeater.ts";

/** How far apart frames are taken to be where a capture has no times, as on a busy channel. */
const SPACING = 2000;
/** A longer step back than this is the seam between two recordings, and not mere disorder. */
const MAX_DISORDER = 60_000;

/** A capture that stands for what a port hears. */
export interface Recording {
  readonly path: string;
  readonly port: RelayPort;
}

/** A decision, with the capture's time for it if there is one. */
interface TimedDecision {
  readonly decision: DigiDecision;
  readonly time: number | undefined;
}

interface Arrival {
  readonly frame: Frame;
  readonly port: RelayPort;
  /** A time that never goes back, and the capture's own. */
  readonly now: number;
  readonly time: number | undefined;
}

/** Runs a digipeater over captures, merged in the order of their own times and at full speed. */
export async function* replay(
  digipeater: Digipeater,
  recordings: readonly Recording[],
  notice: (message: string) => void,
): AsyncGenerator<TimedDecision> {
  let last: Arrival | undefined;
  function* dueBy(now: number): Generator<TimedDecision> {
    for (let due; last && (due = digipeater.deadline) !== undefined && due <= now;) {
      const time = last.time === undefined ? undefined : last.time + due - last.now;
      for (const decision of digipeater.due(due)) yield { decision, time };
    }
  }
  for await (const arrival of merged(recordings.map((each) => arrivals(each, notice)))) {
    const { frame, port, now, time } = arrival;
    yield* dueBy(now);
    last = arrival;
    for (const decision of digipeater.heard(frame, port, now)) yield { decision, time };
  }
  yield* dueBy(Infinity);
}

async function* merged(sources: AsyncGenerator<Arrival, void>[]): AsyncGenerator<Arrival> {
  try {
    const heads: (Arrival | void)[] = [];
    for (const source of sources) heads.push((await source.next()).value);
    while (true) {
      const times = heads.map((head) => head ? head.now : Infinity);
      const index = times.indexOf(Math.min(...times));
      const head = heads[index];
      if (!head) return;
      yield head;
      heads[index] = (await sources[index].next()).value;
    }
  } finally {
    for (const source of sources) await source.return();
  }
}

async function* arrivals(
  { path, port }: Recording,
  notice: (message: string) => void,
): AsyncGenerator<Arrival, void> {
  const { channel: wanted } = port.settings;
  let [now, shift, warned] = [0, 0, false];
  for await (const packets of batches(path)) {
    for (const { frame, channel, time, dir } of packets) {
      // What the recording station sent is not something that we would have heard.
      const isHeard = dir !== "tx" && (wanted === "all" || wanted === channel);
      if (!isHeard || !(frame instanceof Frame)) continue;
      if (time === undefined) {
        const apart = formatDuration(SPACING);
        if (!warned) {
          notice(`${path} has frames without times, which are taken to be ${apart} apart`);
        }
        warned = true;
        now += SPACING;
      } else {
        if (time + shift < now - MAX_DISORDER) shift = now + MAX_DISORDER - time;
        now = Math.max(now, time + shift);
      }
      yield { frame, port, now, time };
    }
  }
}

async function* batches(path: string): AsyncGenerator<Packet[]> {
  try {
    using file = await Deno.open(path);
    yield* readCapture(chunksOf((buffer) => file.read(buffer)));
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

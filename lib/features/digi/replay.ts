import { chunksOf } from "../../analysis/capture/chunks.ts";
import type { Packet } from "../../ax25/packet.ts";
import { readCapture } from "../../analysis/capture/read.ts";
import { formatDuration } from "../../base/duration.ts";
import { fileError } from "../../base/errors.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { RelayPort } from "../common/relay_port.ts";
import type { DigiDecision } from "./decision.ts";
import type { Digipeater } from "./digipeater.ts";

/** The assumed gap between frames in a capture without times, as on a busy channel. */
const UNTIMED_SPACING_MS = 2000;
/** A longer step back in time means that two recordings were joined here. */
const MAX_DISORDER_MS = 60_000;

/** A capture file, and the port that is taken to hear it. */
interface Recording {
  readonly path: string;
  readonly port: RelayPort;
}

/** A decision, with the capture's time for it if there is one. */
interface TimedDecision {
  readonly decision: DigiDecision;
  readonly time: number | undefined;
}

interface HeardFrame {
  readonly frame: Frame;
  readonly port: RelayPort;
  /** `now` is monotonic, and `time` is the capture's own. */
  readonly now: number;
  readonly time: number | undefined;
}

/** Runs a digipeater over captures, merged in the order of their own times and at full speed. */
export async function* replay(
  digipeater: Digipeater,
  recordings: readonly Recording[],
  notice: (message: string) => void,
): AsyncGenerator<TimedDecision> {
  let last: HeardFrame | undefined;
  function* dueBy(now: number): Generator<TimedDecision> {
    for (let due; last && (due = digipeater.deadline) < Infinity && due <= now;) {
      const time = last.time === undefined ? undefined : last.time + due - last.now;
      for (const decision of digipeater.due(due)) yield { decision, time };
    }
  }
  for await (const heard of merged(recordings.map((each) => heardFrames(each, notice)))) {
    const { frame, port, now, time } = heard;
    yield* dueBy(now);
    last = heard;
    for (const decision of digipeater.heard(frame, port, now)) yield { decision, time };
  }
  yield* dueBy(Infinity);
}

async function* merged(sources: AsyncGenerator<HeardFrame, void>[]): AsyncGenerator<HeardFrame> {
  try {
    const heads: (HeardFrame | void)[] = [];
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

async function* heardFrames(
  { path, port }: Recording,
  notice: (message: string) => void,
): AsyncGenerator<HeardFrame, void> {
  const { channel: wanted } = port.settings;
  const apart = formatDuration(UNTIMED_SPACING_MS);
  const untimed = `${path} has frames without times, which are taken to be ${apart} apart`;
  let [now, shift, warned] = [0, 0, false];
  for await (const packets of batches(path)) {
    for (const { frame, channel, time, dir } of packets) {
      // What the recording station sent is not something that we would have heard.
      const isHeard = dir !== "tx" && (wanted === "all" || wanted === channel);
      if (!isHeard || !(frame instanceof Frame)) continue;
      if (time === undefined) {
        if (!warned) notice(untimed);
        warned = true;
        now += UNTIMED_SPACING_MS;
      } else {
        if (time + shift < now - MAX_DISORDER_MS) shift = now + MAX_DISORDER_MS - time;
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

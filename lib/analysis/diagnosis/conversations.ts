import type { Packet } from "../../ax25/packet.ts";
import { UsageError } from "../../base/errors.ts";
import { callMatcher, parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { PID_SEGMENT } from "../../ax25/frame/control.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { isoTime, otherSide, type Side } from "./observed_frame.ts";
import type { ConnectionState } from "./views.ts";
import type { TrackedLink } from "./tracked_link.ts";
import { belongsToLinks, LinkTracker } from "./link_tracker.ts";

/** The most out-of-order data held in all connections. Beyond it, missing frames become gaps. */
const MAX_HELD_BYTES = 16 << 20;
const FIRST_SEGMENT = 0x80;

/** Something that was said or done on a connection. In `start` and `end`, `src` is the caller. */
export type ConversationEvent =
  & { time?: string; port: string; connection: number; src: string; dest: string }
  & (
    | { event: "start"; partial: boolean }
    | { event: "data"; pid?: number; info: Uint8Array }
    | { event: "gap"; frames: number }
    | { event: "end"; state: ConnectionState; endedBy?: string }
  );

interface Piece {
  readonly pid: number | undefined;
  readonly info: Uint8Array;
}

/** The reordering buffer of one direction. */
class Stream {
  next = 0;
  readonly held = new Map<number, Piece>();
  /** The PID of the payload whose segments are arriving. */
  segmentPid: number | undefined;
}

interface Followed {
  readonly streams: readonly [Stream, Stream];
  stage: "calling" | "talking" | "ended";
}

/**
 * Puts what is said on connections in order, each byte once, and marks what was not heard.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { Conversations } from "@ax25/ax/diagnosis";
 *
 * const station = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * const conversations = new Conversations(["N0BBS"], (event) => {
 *   if (event.event === "data") console.log(`${event.src} sent ${event.info.length} bytes`);
 * });
 * station.router.watch((packet) => conversations.add(packet));
 * ```
 */
export class Conversations {
  readonly #wanted: (frame: Frame) => boolean;
  readonly #emit: (event: ConversationEvent) => void;
  readonly #links = new LinkTracker((link) => this.#finish(link));
  readonly #followed = new Map<TrackedLink, Followed>();
  #held = 0;

  /**
   * Follows the connections of some stations.
   *
   * @param calls One end, or both. Each may have wildcards, and without an SSID it matches any.
   */
  constructor(calls: readonly string[], onEvent: (event: ConversationEvent) => void) {
    if (calls.length < 1 || calls.length > 2) {
      throw new UsageError("follow takes one callsign, or two with a comma between them");
    }
    const [one, two = (): boolean => true] = calls.map((call) =>
      callMatcher([parseCallPattern(call)])
    );
    this.#wanted = ({ src, dest }) => one(src) && two(dest) || one(dest) && two(src);
    this.#emit = onEvent;
  }

  /** Takes the next packet. */
  add({ frame, port, time, dir }: Packet): void {
    if (!(frame instanceof Frame) || !belongsToLinks(frame) || !this.#wanted(frame)) return;
    const when = time === undefined ? undefined : { time, end: time };
    const step = this.#links.add(port, frame, when, dir === "tx");
    if (!step) return;
    const { link, side, placement } = step;
    const followed = this.#followed.get(link) ??
      { streams: [new Stream(), new Stream()], stage: "calling" };
    this.#followed.set(link, followed);
    if (followed.stage !== "talking" && link.lifecycle.state === "open") {
      followed.stage = "talking";
      this.#emit({ event: "start", ...eventFields(link, 0), partial: link.lifecycle.partial });
    }

    const stream = followed.streams[side];
    // Copied, since a view would keep the reader's whole buffer in memory.
    const piece = { pid: step.frame.pid, info: step.frame.info.slice() };
    const inOrder = placement?.kind === "new" || placement?.kind === "gap-filler";
    if (inOrder && placement.index >= stream.next) {
      stream.held.set(placement.index, piece);
      this.#held += piece.info.length;
    }
    // What a frame acknowledges was said before what it carries.
    for (const each of [otherSide(side), side]) {
      this.#drain(link, each, followed.streams[each], this.#held > MAX_HELD_BYTES);
    }
    if (placement?.kind === "conflict" || placement?.kind === "stray") {
      this.#deliver(link, side, stream, piece);
    }
    if (followed.stage === "talking" && link.lifecycle.over) this.#close(link, followed);
  }

  /** Gives out what still waits for earlier frames, and an `end` for each connection. */
  end(): void {
    for (const link of this.#followed.keys()) this.#finish(link);
  }

  #finish(link: TrackedLink): void {
    const followed = this.#followed.get(link);
    this.#followed.delete(link);
    if (followed) this.#close(link, followed);
  }

  #close(link: TrackedLink, followed: Followed): void {
    for (const side of [0, 1] as const) this.#drain(link, side, followed.streams[side], true);
    if (followed.stage === "ended") return;
    followed.stage = "ended";
    const { state, endedBy } = link.summary(undefined);
    this.#emit({ event: "end", ...eventFields(link, 0), state, endedBy });
  }

  /** A missing frame is waited for until it is acknowledged, since it may be sent again. */
  #drain(link: TrackedLink, side: Side, stream: Stream, all: boolean): void {
    const { top, acked } = link.endpoints[side].flow;
    while (stream.next < top) {
      const piece = stream.held.get(stream.next);
      if (piece) {
        stream.held.delete(stream.next++);
        this.#held -= piece.info.length;
        this.#deliver(link, side, stream, piece);
        continue;
      }
      const frames = Math.min(all ? top : acked, ...stream.held.keys()) - stream.next;
      if (frames <= 0) return;
      stream.next += frames;
      this.#emit({ event: "gap", ...eventFields(link, side), frames });
    }
  }

  /** Segments go out one by one, so that a gap costs none of the others. */
  #deliver(link: TrackedLink, side: Side, stream: Stream, { pid, info }: Piece): void {
    if (pid === PID_SEGMENT) {
      const first = info[0] >= FIRST_SEGMENT;
      if (first) stream.segmentPid = info[1];
      [pid, info] = [stream.segmentPid, info.subarray(first ? 2 : 1)];
    }
    if (info.length > 0) this.#emit({ event: "data", ...eventFields(link, side), pid, info });
  }
}

function eventFields(
  { id, port, endpoints, lifecycle }: TrackedLink,
  side: Side,
): Pick<ConversationEvent, "time" | "port" | "connection" | "src" | "dest"> {
  const src = endpoints[side].call;
  const dest = endpoints[otherSide(side)].call;
  return { time: isoTime(lifecycle.last), port, connection: id, src, dest };
}

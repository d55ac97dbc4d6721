// How connections are followed from the outside. `LinkTracker` drops digipeated copies, and gives
// every other frame to the `TrackedLink` of its two stations. That has a `Lifecycle` for the state
// of the link, and an `Endpoint` for each station. An endpoint finds resends and losses with its
// `SequenceTracker`, and early polls and double answers with its `CommandTracker`s. These only
// count: rules.ts turns the counts into findings. Any frame may have been missed, and a capture
// may have no times, so neither the absence of a frame nor its time is taken for granted.
import { RecentMap } from "../../base/recent_map.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Placement } from "./sequence_tracker.ts";
import { type FrameTime, type ObservedFrame, observeFrame, type Side } from "./observed_frame.ts";
import { TrackedLink } from "./tracked_link.ts";
import { FRAME_TYPES } from "../../ax25/frame/control.ts";
import type { Rung } from "./views.ts";

const MAX_CONNECTIONS = 512;

/** Two stations on one port. Copies are detected here, as they may come after a link's end. */
interface Pair {
  readonly copies: readonly [CopyDetector, CopyDetector];
  link: TrackedLink;
}

/** A frame that is not a copy, with the connection that it belongs to. */
export interface TrackedFrame {
  readonly link: TrackedLink;
  readonly side: Side;
  readonly frame: Frame;
  readonly placement: Placement | undefined;
}

export function belongsToLinks({ type }: Frame): boolean {
  return type !== "UI" && type !== "TEST" && type !== "U";
}

/** Assigns frames to connections, and keeps the most recently active ones. */
export class LinkTracker {
  forgotten = 0;
  /** In the order of their latest frames. */
  readonly #links = new Map<number, TrackedLink>();
  readonly #pairs = new RecentMap<string, Pair>(MAX_CONNECTIONS);
  readonly #onDone: (link: TrackedLink, forgotten: boolean) => void;
  #lastId = 0;

  /** @param onDone Called when a link's two stations start another, and when it is forgotten. */
  constructor(onDone: (link: TrackedLink, forgotten: boolean) => void) {
    this.#onDone = onDone;
  }

  get(id: number): TrackedLink | undefined {
    return this.#links.get(id);
  }

  /** In the order in which they started. */
  all(): TrackedLink[] {
    return [...this.#links.values()].sort((a, b) => a.id - b.id);
  }

  add(
    port: string,
    read: Frame,
    when: FrameTime | undefined,
    own: boolean,
  ): TrackedFrame | undefined {
    const src = `${read.src}`;
    const dest = `${read.dest}`;
    const key = src < dest ? `${src}>${dest}>${port}` : `${dest}>${src}>${port}`;
    const known = this.#pairs.get(key);
    const observed = observeFrame(known?.link.reread(read) ?? read, when, own);
    const { frame, hops } = observed;
    const pair = known ??
      { copies: [new CopyDetector(), new CopyDetector()], link: this.#start(port, observed) };
    this.#pairs.set(key, pair);

    const sent = pair.copies[Number(src < dest)].match(observed);
    if (hops === frame.via.length && (frame.type === "UA" || frame.type === "SABME")) {
      pair.link.delivered[frame.type]++;
    }
    if (sent.seen > 1) {
      if (sent.rung) sent.rung.copies++;
      return undefined;
    }
    const { link: previous } = pair;
    const kept = this.#links.has(previous.id);
    if (!kept || !sent.late && !previous.lifecycle.includes(observed, previous.sideOf(frame))) {
      const accepted = previous.lifecycle.superseded(observed, previous.sideOf(frame));
      if (kept) this.#onDone(previous, false);
      pair.link = this.#start(port, observed, accepted);
    }

    const { link } = pair;
    this.#links.delete(link.id);
    this.#links.set(link.id, link);
    const side = link.sideOf(frame);
    const { rung, placement } = link.add(observed, side, sent.late);
    sent.rung = rung;
    return { link, side, frame, placement };
  }

  #start(port: string, observed: ObservedFrame, accepted: boolean = false): TrackedLink {
    if (this.#links.size >= MAX_CONNECTIONS) {
      const [oldest] = this.#links.values();
      this.#links.delete(oldest.id);
      this.forgotten++;
      this.#onDone(oldest, true);
    }
    const link = new TrackedLink(++this.#lastId, port, observed, accepted);
    this.#links.set(link.id, link);
    return link;
  }
}

/** The largest window, and a few frames besides. */
const MAX_TRANSMISSIONS = 140;
/** Equal frames this close together are one transmission, reported twice as by two decoders. */
const DUPLICATE_WINDOW_MS = 2;

/** One transmission of a frame by its source, and how far it is known to have come. */
interface Transmission {
  readonly control: number;
  readonly hash: number;
  /** Whether we missed the original, and heard this copy only after the source's later frames. */
  readonly late: boolean;
  hops: number;
  own: boolean;
  time: number | undefined;
  /** How often it has been seen. */
  seen: number;
  rung?: Rung;
}

/** Tells one station's transmissions from their digipeated copies and echoes. */
class CopyDetector {
  /** In the order of sending, which every digipeater keeps. */
  readonly #sent: Transmission[] = [];

  /** The transmission that a frame is, or is a copy of. */
  match(observed: ObservedFrame): Transmission {
    const { frame, hops, own, hash, when } = observed;
    const control = controlOf(observed);
    const sent = this.#sent;
    const isSame = (each: Transmission): boolean => each.control === control && each.hash === hash;
    const passed = sent.findLastIndex((each) => each.hops >= hops);

    let found = hops === 0 ? undefined : sent.find((each, i) => i > passed && isSame(each));
    if (!found && !own) {
      const last = sent[passed];
      const twice = last && isSame(last) &&
        Math.abs((when?.time ?? NaN) - (last.time ?? NaN)) < DUPLICATE_WINDOW_MS;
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
    const fresh = { control, hash, late, hops, own, time: when?.time, seen: 1 };
    // Without digipeaters, only our own frames can come again after later ones, as echoes.
    if (frame.via.length === 0 && !own) sent.length = 0;
    sent.splice(passed + 1, 0, fresh);
    if (sent.length > MAX_TRANSMISSIONS) sent.shift();
    return fresh;
  }
}

function controlOf({ frame: { type, cr, pf, ns = 0, nr = 0 } }: ObservedFrame): number {
  return FRAME_TYPES.indexOf(type) << 16 | ns << 9 | nr << 2 | Number(pf) << 1 |
    Number(cr === "command");
}

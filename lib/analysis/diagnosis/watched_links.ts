import { RecentMap } from "../../base/recent_map.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { Copies } from "./copies.ts";
import type { Placing } from "./flow.ts";
import { type Moment, type Side, type Sighting, sightingOf } from "./sighting.ts";
import { WatchedLink } from "./watched_link.ts";

export const MAX_CONNECTIONS = 512;

/** Two stations on one port. A frame's copies may outlast its connection, so they are told here. */
interface Pair {
  readonly copies: readonly [Copies, Copies];
  link: WatchedLink;
}

/** A frame that is no copy, in its connection. */
export interface Step {
  readonly link: WatchedLink;
  readonly side: Side;
  readonly frame: Frame;
  readonly placing: Placing | undefined;
}

export function belongsToLinks({ type }: Frame): boolean {
  return type !== "UI" && type !== "TEST" && type !== "U";
}

/** The connections that were active last. */
export class WatchedLinks {
  forgotten = 0;
  /** In the order of their latest frames. */
  readonly #links = new Map<number, WatchedLink>();
  readonly #pairs = new RecentMap<string, Pair>(MAX_CONNECTIONS);
  readonly #onDone: (link: WatchedLink, forgotten: boolean) => void;
  #lastId = 0;

  /** @param onDone Is told when a link's two stations start another, and when it is forgotten. */
  constructor(onDone: (link: WatchedLink, forgotten: boolean) => void) {
    this.#onDone = onDone;
  }

  get(id: number): WatchedLink | undefined {
    return this.#links.get(id);
  }

  /** In the order in which they started. */
  all(): WatchedLink[] {
    return [...this.#links.values()].sort((a, b) => a.id - b.id);
  }

  add(port: string, read: Frame, when: Moment | undefined, own: boolean): Step | undefined {
    const [src, dest] = [`${read.src}`, `${read.dest}`];
    const key = src < dest ? `${src}>${dest}>${port}` : `${dest}>${src}>${port}`;
    const known = this.#pairs.get(key);
    const sighting = sightingOf(known?.link.reread(read) ?? read, when, own);
    const { frame, hops } = sighting;
    const pair = known ??
      { copies: [new Copies(), new Copies()], link: this.#start(port, sighting) };
    this.#pairs.set(key, pair);

    const sent = pair.copies[Number(src < dest)].match(sighting);
    if (hops === frame.via.length && (frame.type === "UA" || frame.type === "SABME")) {
      pair.link.delivered[frame.type]++;
    }
    if (sent.seen > 1) {
      if (sent.rung) sent.rung.copies++;
      return undefined;
    }
    const { link: previous } = pair;
    const kept = this.#links.has(previous.id);
    if (!kept || !sent.late && !previous.life.takes(sighting, previous.sideOf(frame))) {
      const accepted = previous.life.superseded(sighting, previous.sideOf(frame));
      if (kept) this.#onDone(previous, false);
      pair.link = this.#start(port, sighting, accepted);
    }

    const { link } = pair;
    this.#links.delete(link.id);
    this.#links.set(link.id, link);
    const side = link.sideOf(frame);
    const { rung, placing } = link.add(sighting, side, sent.late);
    sent.rung = rung;
    return { link, side, frame, placing };
  }

  #start(port: string, sighting: Sighting, accepted: boolean = false): WatchedLink {
    if (this.#links.size >= MAX_CONNECTIONS) {
      const [oldest] = this.#links.values();
      this.#links.delete(oldest.id);
      this.forgotten++;
      this.#onDone(oldest, true);
    }
    const link = new WatchedLink(++this.#lastId, port, sighting, accepted);
    this.#links.set(link.id, link);
    return link;
  }
}

import { parseFilter } from "../../analysis/text/filter.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { callMatcher } from "../../ax25/frame/call_pattern.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import {
  all,
  type Direction,
  hasType,
  type Matcher,
  repeatsCompleted,
} from "../../ax25/frame/matchers.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { contentKey, DUPLICATE_WINDOW_MS, fingerprint, RecentKeys } from "../common/duplicates.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf, type RelayPort, whyNotRelayed } from "../common/relay_port.ts";

/** More copies than a link with the usual ten retries ever sends. */
const MAX_COPIES = 16;
/** How long further copies are refused, which also removes those still in the loop. */
const LOOP_PAUSE_MS = 10_000;
const MAX_TRACKED = 8192;
const MAX_CALLERS = 4096;
/** How long after a station's last frame its answers are still copied back. */
const RETURN_ROUTE_LIFETIME_MS = 3_600_000;
const NO_COPIES: Copies = { to: [], warnings: [] };

interface PipeOptions {
  /** In the language of `--filter`. */
  readonly filter?: string;
  /** Whether frames that the station sends, or that are addressed to it, are copied too. */
  readonly own: boolean;
  /** The most frames that it puts on one port in a minute. */
  readonly rate: number;
}

/** Copies frames from one port to another. */
interface FramePipe extends PipeOptions {
  readonly from: string;
  readonly to: string;
  /** Whether answers to the stations that used the pipe are copied back. */
  readonly twoway: boolean;
}

/** Copies UI frames for these destinations from each of its ports to the others. */
interface Broadcast extends PipeOptions {
  readonly broadcast: readonly string[];
  readonly ports: readonly string[];
}

export type PipeSettings = FramePipe | Broadcast;

/** What the pipes know of their station. */
interface PipeStation {
  readonly ports: ReadonlyMap<string, RelayPort>;
  answersTo(address: Address, port: RelayPort): boolean;
}

/** The ports to copy a frame to, and warnings about copies that were suppressed. */
export interface Copies {
  readonly to: readonly string[];
  readonly warnings: readonly string[];
}

/** One direction of a pipe or broadcast. */
interface Route {
  readonly from: string;
  readonly to: string;
  readonly settings: PipeSettings;
  readonly limit: RateLimit;
  readonly passes: Matcher;
}

/** Decides which frames are copied to which ports, without I/O. */
export class Pipes {
  readonly #station: PipeStation;
  readonly #routes: ReadonlyMap<string, Route[]>;
  readonly #loops = new LoopFilter();
  /** The route by which each station last reached a port, keyed by port and callsign. */
  readonly #callers = new RecentMap<string, { route: Route; time: number }>(MAX_CALLERS);

  constructor(pipes: readonly PipeSettings[], station: PipeStation) {
    this.#station = station;
    this.#routes = Map.groupBy(pipes.flatMap(routesOf), ({ from }) => from);
  }

  /** Call this for every frame that is heard or sent, except the pipes' own copies. */
  decide(frame: Frame, port: RelayPort, dir: Direction, now: number): Copies {
    if (whyNotRelayed(frame, port)) return NO_COPIES;
    const channel = channelOf(port);
    const verdict = dir === "rx" ? this.#loops.admit(frame, channel, now) : "fresh";
    if (dir === "tx") this.#loops.sent(frame, channel, now);
    if (verdict === "echo") return NO_COPIES;
    const isOwn = dir === "tx" || this.#station.answersTo(frame.dest, port);
    const onward = (this.#routes.get(port.name) ?? []).filter(({ settings, passes }) =>
      (settings.own || !isOwn) && passes(frame, port, dir)
    );
    const routes = [...onward, ...dir === "rx" ? this.#returnRoute(frame, port, now) : []];
    if (routes.length === 0) return NO_COPIES;
    if (verdict === "looping") {
      const warning = `${MAX_COPIES} copies of one frame came on ${port.name}; is there a loop?`;
      return { to: [], warnings: [warning] };
    }
    for (const route of onward) {
      const isTwoWay = "twoway" in route.settings && route.settings.twoway;
      if (isTwoWay) this.#callers.set(`${route.to} ${frame.src}`, { route, time: now });
    }
    return this.#copy(frame, channel, routes, now);
  }

  #returnRoute({ dest }: Frame, port: RelayPort, now: number): Route[] {
    const caller = this.#callers.get(`${port.name} ${dest}`);
    if (!caller || now - caller.time > RETURN_ROUTE_LIFETIME_MS) return [];
    return [{ ...caller.route, from: port.name, to: caller.route.from }];
  }

  #copy(frame: Frame, source: string, routes: readonly Route[], now: number): Copies {
    const served = new Set([source]);
    const copies = { to: [] as string[], warnings: [] as string[] };
    for (const { from, to, settings, limit } of routes) {
      const target = this.#station.ports.get(to);
      if (target?.state !== "up") continue;
      const channel = channelOf(target);
      if (served.has(channel) || !this.#loops.isNew(frame, channel, now)) continue;
      if (!limit.take(channel, now)) {
        copies.warnings.push(
          `frames from ${from} to ${to} are over the rate of ${settings.rate} a minute`,
        );
        continue;
      }
      served.add(channel);
      this.#loops.sent(frame, channel, now);
      copies.to.push(to);
    }
    return copies;
  }
}

function routesOf(settings: PipeSettings): Route[] {
  const limit = new RateLimit(settings.rate);
  const filter = settings.filter === undefined ? all() : parseFilter(settings.filter);
  if (!("broadcast" in settings)) {
    return [{ from: settings.from, to: settings.to, settings, limit, passes: filter }];
  }
  const isListed = callMatcher(settings.broadcast);
  const passes = all(hasType("UI"), ({ dest }) => isListed(dest), repeatsCompleted, filter);
  return settings.ports.flatMap((from) =>
    settings.ports.filter((to) => to !== from).map((to) => ({ from, to, settings, limit, passes }))
  );
}

/** Consecutive copies of one connected-mode frame. */
interface CopyRun {
  readonly copies: number;
  readonly last: number;
  /** The link's count of new I frames when the run began. */
  readonly progress: number;
}

/**
 * Stops frames from looping between channels. A UI frame passes each channel once. A connected-mode
 * retry has the same bytes as a looped frame, so its copies are counted instead: refusing a few
 * ends a loop, while a link just retries.
 */
class LoopFilter {
  /** The frames that we put on each channel, and the UI frames that others did. */
  readonly #sent = new RecentKeys(DUPLICATE_WINDOW_MS);
  readonly #heard = new RecentKeys(DUPLICATE_WINDOW_MS);
  readonly #runs = new RecentMap<string, CopyRun>(MAX_TRACKED);
  /** How many new I frames each pair of stations has exchanged. */
  readonly #progress = new RecentMap<string, number>(MAX_TRACKED);

  /** Whether a frame that is heard on a channel may be passed on, or else why not. */
  admit(frame: Frame, channel: string, now: number): "fresh" | "echo" | "looping" {
    const key = keyOf(frame, channel);
    if (this.#sent.has(key, now)) return "echo";
    if (frame.type === "UI") {
      this.#heard.add(key, now);
      return "fresh";
    }
    const pair = [`${frame.src}`, `${frame.dest}`].sort().join();
    const known = this.#runs.get(key);
    const run = known && now - known.last < DUPLICATE_WINDOW_MS ? known : undefined;
    // A busy link repeats the same eight RRs, so each new I frame resets the count.
    const progress = (this.#progress.get(pair) ?? 0) + Number(!run && frame.type === "I");
    this.#progress.set(pair, progress);
    const copies = run?.progress === progress ? run.copies : 0;
    if (run && copies === MAX_COPIES && now - run.last < LOOP_PAUSE_MS) return "looping";
    this.#runs.set(key, { copies: copies % MAX_COPIES + 1, last: now, progress });
    return "fresh";
  }

  /** Whether a frame has not been on a channel lately. */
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

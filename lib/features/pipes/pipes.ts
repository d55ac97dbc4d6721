import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { callMatcher } from "../../ax25/frame/call_pattern.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import {
  all,
  type Direction,
  hasType,
  type Matcher,
  repeatsCompleted,
} from "../../ax25/frame/matchers.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf, objection, type RelayPort } from "../common/relay_port.ts";
import { LoopGuard, MAX_COPIES } from "./loop_guard.ts";

interface Selection {
  /** In the language of `--filter`. */
  readonly filter?: string;
  /** Whether frames that the station sends, or that are addressed to it, are copied too. */
  readonly own: boolean;
  /** The most frames that it puts on one port in a minute. */
  readonly rate: number;
}

/** Copies frames from one port to another. */
interface FramePipe extends Selection {
  readonly from: string;
  readonly to: string;
  /** Whether frames for the stations that it has carried are brought back. */
  readonly twoway: boolean;
}

/** Copies UI frames for these destinations from each of its ports to the others. */
export interface Broadcast extends Selection {
  readonly broadcast: readonly string[];
  readonly ports: readonly string[];
}

export type PipeSettings = FramePipe | Broadcast;

/** What the pipes know of their station. */
interface PipeStation {
  readonly ports: ReadonlyMap<string, RelayPort>;
  answersTo(address: Address, port: RelayPort): boolean;
}

/** Where a frame is copied to, and what kept it from more. */
export interface Copies {
  readonly to: readonly string[];
  readonly troubles: readonly string[];
}

/** One direction of a pipe or broadcast. */
interface Way {
  readonly from: string;
  readonly to: string;
  readonly settings: PipeSettings;
  readonly limit: RateLimit;
  readonly passes: Matcher;
}

const MAX_CALLERS = 4096;
/** How long after a station's last frame its answers are still brought back. */
const CALLER_TIME = 3_600_000;
const NONE: Copies = { to: [], troubles: [] };

/** Decides which frames are copied to which ports. It does no I/O, and is told the time. */
export class Pipes {
  readonly #station: PipeStation;
  readonly #ways: ReadonlyMap<string, Way[]>;
  readonly #guard = new LoopGuard();
  /** The way by which each station last reached a port, by that port and the station. */
  readonly #callers = new RecentMap<string, { way: Way; time: number }>(MAX_CALLERS);

  constructor(pipes: readonly PipeSettings[], station: PipeStation) {
    this.#station = station;
    this.#ways = Map.groupBy(pipes.flatMap(waysOf), ({ from }) => from);
  }

  /** Takes each frame that was heard or sent, but for the copies themselves. */
  passed(frame: Frame, port: RelayPort, dir: Direction, now: number): Copies {
    if (objection(frame, port)) return NONE;
    const channel = channelOf(port);
    const verdict = dir === "rx" ? this.#guard.admit(frame, channel, now) : "fresh";
    if (dir === "tx") this.#guard.sent(frame, channel, now);
    if (verdict === "echo") return NONE;
    const isOwn = dir === "tx" || this.#station.answersTo(frame.dest, port);
    const onward = (this.#ways.get(port.name) ?? []).filter(({ settings, passes }) =>
      (settings.own || !isOwn) && passes(frame, port, dir)
    );
    const ways = [...onward, ...dir === "rx" ? this.#wayBack(frame, port, now) : []];
    if (ways.length === 0) return NONE;
    if (verdict === "circling") {
      const trouble = `${MAX_COPIES} copies of one frame came on ${port.name}; is there a loop?`;
      return { to: [], troubles: [trouble] };
    }
    for (const way of onward) {
      const isTwoWay = "twoway" in way.settings && way.settings.twoway;
      if (isTwoWay) this.#callers.set(`${way.to} ${frame.src}`, { way, time: now });
    }
    return this.#copy(frame, channel, ways, now);
  }

  #wayBack({ dest }: Frame, port: RelayPort, now: number): Way[] {
    const caller = this.#callers.get(`${port.name} ${dest}`);
    if (!caller || now - caller.time > CALLER_TIME) return [];
    return [{ ...caller.way, from: port.name, to: caller.way.from }];
  }

  #copy(frame: Frame, source: string, ways: readonly Way[], now: number): Copies {
    const served = new Set([source]);
    const copies = { to: [] as string[], troubles: [] as string[] };
    for (const { from, to, settings, limit } of ways) {
      const target = this.#station.ports.get(to);
      if (target?.state !== "up") continue;
      const channel = channelOf(target);
      if (served.has(channel) || !this.#guard.isNew(frame, channel, now)) continue;
      if (!limit.take(channel, now)) {
        copies.troubles.push(
          `frames from ${from} to ${to} are over the rate of ${settings.rate} a minute`,
        );
        continue;
      }
      served.add(channel);
      this.#guard.sent(frame, channel, now);
      copies.to.push(to);
    }
    return copies;
  }
}

function waysOf(settings: PipeSettings): Way[] {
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

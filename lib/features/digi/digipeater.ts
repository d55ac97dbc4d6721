import { parseFilter } from "../../analysis/text/filter.ts";
import { Address } from "../../ax25/frame/address.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { type Frame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import { all, type Matcher } from "../../ax25/frame/matchers.ts";
import type { Hop } from "../../ax25/frame/path.ts";
import { formatDuration } from "../../base/duration.ts";
import { contentKey, DUPLICATE_WINDOW_MS, RecentKeys } from "../common/duplicates.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf, type RelayPort, whyNotRelayed } from "../common/relay_port.ts";
import type { DigiDecision } from "./decision.ts";
import {
  type OwnAddresses,
  pathAfter,
  type PathRequest,
  requestOf,
  wasRepeated,
  withPath,
} from "./path_rules.ts";
import type { DigiSettings } from "./settings.ts";

const MAX_HELD = 256;

/** What a digipeater knows of its station. */
interface DigiStation {
  readonly call: Address;
  readonly ports: ReadonlyMap<string, RelayPort>;
}

/** A frame that is ready to go out. */
interface Repeat extends Required<Omit<DigiDecision, "action">> {
  readonly channel: string;
  /** Its key among the duplicates, if it is a UI frame. */
  readonly key: string | undefined;
}

/** Decides what to repeat, without I/O. The caller passes in a monotonic time. */
export class Digipeater {
  readonly #settings: DigiSettings;
  readonly #station: DigiStation;
  readonly #aliases: readonly Address[];
  readonly #outputsOf: (port: RelayPort) => Output[];
  readonly #recent = new RecentKeys(DUPLICATE_WINDOW_MS);
  /** Frames in their viscous delay. The delay is fixed, so the first is due first. */
  readonly #held = new Map<string, { repeat: Repeat; due: number }>();
  readonly #limits: Record<"rate" | "linkrate", RateLimit>;

  constructor(settings: DigiSettings, station: DigiStation) {
    this.#settings = settings;
    this.#station = station;
    this.#aliases = settings.aliases.map((alias) => Address.parse(alias));
    this.#outputsOf = outputFinder(settings);
    this.#limits = {
      rate: new RateLimit(settings.rate),
      linkrate: new RateLimit(settings.linkrate),
    };
  }

  /** When to call {@link due} next. */
  get deadline(): number {
    return this.#held.values().next().value?.due ?? Infinity;
  }

  /** Returns one decision for each channel, or a single one if the frame is rejected outright. */
  heard(heard: Frame, port: RelayPort, now: number): DigiDecision[] {
    const content = heard.type === "UI" ? contentKey(heard) : undefined;
    const cancelled = content ? this.#cancelHeld(`${channelOf(port)} ${content}`, heard, now) : [];
    const outputs = this.#outputsOf(port);
    if (outputs.length === 0) return cancelled;
    const verdict = (action: "ignore" | "drop", reason: string): DigiDecision[] => [
      ...cancelled,
      { action, reason, heard, port: port.name },
    ];
    const request = requestOf(heard, this.#addressesOn(port), this.#settings);
    if (typeof request === "string") return verdict("ignore", request);
    const refusal = whyNotRelayed(heard, port) ?? this.#whyRefused(heard, request);
    if (refusal) return verdict("drop", refusal);

    const targets = outputs.filter(({ passes }) => passes(heard, port, "rx"))
      .flatMap(({ to }) => this.#station.ports.get(to) ?? []);
    if (targets.length === 0) return verdict("drop", "no filter passes it");
    const decisions = [...Map.groupBy(targets, channelOf)].map(([channel, [target]]) => {
      const path = pathAfter(heard, request, this.#addressesOn(target), this.#settings);
      const reason = request.kind === "excessive" ? `trapped: ${request.reason}` : request.reason;
      const key = content && `${channel} ${content}`;
      const sent = withPath(heard, path);
      const repeat = { heard, port: port.name, to: target.name, sent, reason, channel, key };
      return this.#holdOrRepeat(repeat, request, now);
    });
    return [...cancelled, ...decisions];
  }

  /** Notes a frame that the station sent, so that no copy of it is repeated there. */
  sent(frame: Frame, port: RelayPort, now: number): void {
    if (frame.type === "UI") this.#recent.add(`${channelOf(port)} ${contentKey(frame)}`, now);
  }

  /** Decides on the frames whose viscous delay is over. */
  due(now: number): DigiDecision[] {
    const decisions: DigiDecision[] = [];
    for (const [key, { repeat, due }] of this.#held) {
      if (due > now) break;
      this.#held.delete(key);
      const reason = `${repeat.reason}, and nobody else repeated it`;
      decisions.push(this.#repeat({ ...repeat, reason }, now));
    }
    return decisions;
  }

  #addressesOn({ call, aliases }: RelayPort): OwnAddresses {
    const { call: own } = this.#station;
    return { calls: [call ?? own, own], aliases: [...aliases, ...this.#aliases] };
  }

  #isOurs(address: Address): boolean {
    return this.#station.call.equals(address) ||
      this.#station.ports.values().some(({ call }) => call?.equals(address));
  }

  #whyRefused({ src, via, type }: Frame, { kind, reason }: PathRequest): string | undefined {
    if (this.#isOurs(src)) return "it is our own";
    if (kind === "excessive" && this.#settings.excess === "drop") return reason;
    // This stops a copy that comes back too late to be known as a duplicate.
    const looped = type === "UI" && kind !== "call" &&
      via.some(({ address, repeated }) => repeated && this.#isOurs(address));
    return looped ? "we have repeated it before" : undefined;
  }

  #holdOrRepeat(repeat: Repeat, { kind }: PathRequest, now: number): DigiDecision {
    const { key, sent } = repeat;
    const { viscous } = this.#settings;
    if (encodeFrame(sent).length > MAX_FRAME_LENGTH) {
      return unsent("drop", repeat, "it is too long");
    }
    if (key === undefined) return this.#repeat(repeat, now);
    if (this.#held.has(key)) return unsent("drop", repeat, "a duplicate of one that is held");
    const age = this.#recent.age(key, now);
    if (age !== undefined) {
      return unsent("drop", repeat, `a duplicate after ${Math.floor(age / 1000)}s`);
    }
    // Nobody else will repeat what asks for our own call.
    if (viscous === 0 || kind === "call") return this.#repeat(repeat, now);
    if (this.#held.size >= MAX_HELD) return unsent("drop", repeat, `${MAX_HELD} are held already`);
    this.#held.set(key, { repeat, due: now + viscous });
    return unsent("hold", repeat, `${repeat.reason}, after ${formatDuration(viscous)}`);
  }

  #repeat(repeat: Repeat, now: number): DigiDecision {
    const { channel, key, ...decision } = repeat;
    const state = this.#station.ports.get(channel)?.state ?? "closed";
    if (state !== "up") return unsent("drop", repeat, `${channel} is ${state}`);
    const limit = key === undefined ? "linkrate" : "rate";
    if (!this.#limits[limit].take(channel, now)) {
      return unsent("drop", repeat, `over the ${limit} of ${this.#settings[limit]} a minute`);
    }
    if (key !== undefined) this.#recent.add(key, now);
    return { action: "repeat", ...decision };
  }

  /** Drops a held frame if `copy` was repeated by another digipeater, not just sent again. */
  #cancelHeld(key: string, copy: Frame, now: number): DigiDecision[] {
    const repeat = this.#held.get(key)?.repeat;
    if (!repeat || !wasRepeated(copy.via) || isSamePath(copy.via, repeat.heard.via)) return [];
    this.#held.delete(key);
    this.#recent.add(key, now);
    return [unsent("drop", repeat, "another digipeater repeated it")];
  }
}

function unsent(action: "drop" | "hold", repeat: Repeat, reason: string): DigiDecision {
  const { heard, port, to } = repeat;
  return { action, reason, heard, port, to };
}

function isSamePath(one: readonly Hop[], other: readonly Hop[]): boolean {
  return one.length === other.length &&
    one.every((hop, i) =>
      hop.repeated === other[i].repeated && hop.address.equals(other[i].address)
    );
}

/** A port on which a frame may be repeated, if it passes the filter. */
interface Output {
  readonly to: string;
  readonly passes: Matcher;
}

/** Lists the outputs for frames heard on a port, with that port first. */
export function outputFinder(settings: DigiSettings): (port: RelayPort) => Output[] {
  const compile = (filter?: string): Matcher => filter === undefined ? all() : parseFilter(filter);
  const common = compile(settings.filter);
  const routes = settings.routes
    .map(({ from, to, filter }) => ({ from, to, passes: all(common, compile(filter)) }));
  return ({ name, settings: { transmit } }) => [
    ...settings.ports?.includes(name) ?? transmit ? [{ to: name, passes: common }] : [],
    ...routes.filter(({ from }) => from === name),
  ];
}

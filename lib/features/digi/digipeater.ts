import { formatDuration } from "../../base/duration.ts";
import { Address } from "../../ax25/frame/address.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { type Frame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import type { Hop } from "../../ax25/frame/path.ts";
import { contentKey, DUPLICATE_TIME, Memory } from "../common/duplicates.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf, objection, type RelayPort } from "../common/relay_port.ts";
import type { DigiDecision } from "./decision.ts";
import { type Names, pathAfter, type Request, requestOf, wasRepeated } from "./path_rules.ts";
import { type Outlet, outletFinder } from "./routes.ts";
import type { DigiSettings } from "./settings.ts";
import { withPath } from "./with_path.ts";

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

/** Decides what to repeat. It does no I/O, and is told the time, which must never go back. */
export class Digipeater {
  readonly #settings: DigiSettings;
  readonly #station: DigiStation;
  readonly #aliases: readonly Address[];
  readonly #outletsOf: (port: RelayPort) => Outlet[];
  readonly #recent = new Memory(DUPLICATE_TIME);
  /** All wait equally long, so the first is due first. */
  readonly #held = new Map<string, { repeat: Repeat; due: number }>();
  readonly #limits: Record<"rate" | "linkrate", RateLimit>;

  constructor(settings: DigiSettings, station: DigiStation) {
    this.#settings = settings;
    this.#station = station;
    this.#aliases = settings.aliases.map((alias) => Address.parse(alias));
    this.#outletsOf = outletFinder(settings);
    this.#limits = {
      rate: new RateLimit(settings.rate),
      linkrate: new RateLimit(settings.linkrate),
    };
  }

  /** When {@link due} next has something to give. */
  get deadline(): number | undefined {
    return this.#held.values().next().value?.due;
  }

  /** Decides on a frame that was heard: once for all transmitters, or else once for each. */
  heard(heard: Frame, port: RelayPort, now: number): DigiDecision[] {
    const content = heard.type === "UI" ? contentKey(heard) : undefined;
    const cancelled = content ? this.#cancel(`${channelOf(port)} ${content}`, heard, now) : [];
    const outlets = this.#outletsOf(port);
    if (outlets.length === 0) return cancelled;
    const verdict = (action: "ignore" | "drop", reason: string): DigiDecision[] => [
      ...cancelled,
      { action, reason, heard, port: port.name },
    ];
    const request = requestOf(heard, this.#namesOn(port), this.#settings);
    if (typeof request === "string") return verdict("ignore", request);
    const refusal = objection(heard, port) ?? this.#refusal(heard, request);
    if (refusal) return verdict("drop", refusal);

    const targets = outlets.filter(({ passes }) => passes(heard, port, "rx"))
      .flatMap(({ to }) => this.#station.ports.get(to) ?? []);
    if (targets.length === 0) return verdict("drop", "no filter passes it");
    const decisions = [...Map.groupBy(targets, channelOf)].map(([channel, [target]]) => {
      const path = pathAfter(heard, request, this.#namesOn(target), this.#settings);
      const reason = request.kind === "excessive" ? `trapped: ${request.reason}` : request.reason;
      const key = content && `${channel} ${content}`;
      const sent = withPath(heard, path);
      const repeat = { heard, port: port.name, to: target.name, sent, reason, channel, key };
      return this.#offer(repeat, request, now);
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
      decisions.push(this.#release({ ...repeat, reason }, now));
    }
    return decisions;
  }

  #namesOn({ call, aliases }: RelayPort): Names {
    const { call: own } = this.#station;
    return { calls: [call ?? own, own], aliases: [...aliases, ...this.#aliases] };
  }

  #isOurs(address: Address): boolean {
    return this.#station.call.equals(address) ||
      this.#station.ports.values().some(({ call }) => call?.equals(address));
  }

  #refusal({ src, via, type }: Frame, { kind, reason }: Request): string | undefined {
    if (this.#isOurs(src)) return "it is our own";
    if (kind === "excessive" && this.#settings.excess === "drop") return reason;
    // This stops a copy that comes back too late to be known as a duplicate.
    const looped = type === "UI" && kind !== "call" &&
      via.some(({ address, repeated }) => repeated && this.#isOurs(address));
    return looped ? "we have repeated it before" : undefined;
  }

  #offer(repeat: Repeat, { kind }: Request, now: number): DigiDecision {
    const { key, sent } = repeat;
    const { viscous } = this.#settings;
    if (encodeFrame(sent).length > MAX_FRAME_LENGTH) {
      return unsent("drop", repeat, "it is too long");
    }
    if (key === undefined) return this.#release(repeat, now);
    if (this.#held.has(key)) return unsent("drop", repeat, "a duplicate of one that is held");
    const age = this.#recent.age(key, now);
    if (age !== undefined) {
      return unsent("drop", repeat, `a duplicate after ${Math.floor(age / 1000)}s`);
    }
    // Nobody else will repeat what asks for our own call.
    if (viscous === 0 || kind === "call") return this.#release(repeat, now);
    if (this.#held.size >= MAX_HELD) return unsent("drop", repeat, `${MAX_HELD} are held already`);
    this.#held.set(key, { repeat, due: now + viscous });
    return unsent("hold", repeat, `${repeat.reason}, after ${formatDuration(viscous)}`);
  }

  #release(repeat: Repeat, now: number): DigiDecision {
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

  /** Gives up a held frame if `copy` is another digipeater's, and not the sender's own again. */
  #cancel(key: string, copy: Frame, now: number): DigiDecision[] {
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

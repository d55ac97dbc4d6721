import type { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { type Hop, MAX_HOPS } from "../../ax25/frame/path.ts";
import type { DigiSettings } from "./settings.ts";

/** Who the digipeater is on one port. The first call is the one that it sends from. */
export interface Names {
  readonly calls: readonly Address[];
  readonly aliases: readonly Address[];
}

/** What a frame's path asks of us. */
export interface Request {
  /** The place in the path of the entry that we act on. */
  readonly at: number;
  readonly kind: "call" | "alias" | "traced" | "untraced" | "excessive";
  readonly reason: string;
}

/** An entry of a new path. `origin` is its place in the old one, unless it is our own. */
export interface NewHop extends Hop {
  readonly origin?: number;
}

/** An entry such as WIDE2-1, where `asked` is 2 and `left` is 1. */
interface Generic {
  readonly traced: boolean;
  readonly asked: number;
  readonly left: number;
}

const LEGACY_NAMES: readonly string[] = ["RELAY", "WIDE", "TRACE"];

/** What a frame asks of us, or else why it is none of our business. */
export function requestOf(frame: Frame, names: Names, settings: DigiSettings): Request | string {
  const { via, type } = frame;
  const at = via.findIndex((hop) => !hop.repeated);
  if (at < 0) return via.length > 0 ? "its path is used up" : "it has no path";
  const named = (index: number, verb: string): Request | undefined => {
    const { address } = via[index];
    const kind = kindOfName(address, names);
    return kind && { at: index, kind, reason: `${verb} our ${kind} ${address}` };
  };
  const direct = named(at, "for");
  if (direct) return direct;
  const next = via[at].address;
  // The rest shortens paths or spreads copies, and a link would survive neither.
  if (type !== "UI") return `it is for ${next}`;
  for (let index = at + 1; settings.preempt && index < via.length; index++) {
    const later = named(index, "pre-empted for");
    if (later) return later;
  }
  if (LEGACY_NAMES.includes(`${next}`)) {
    return settings.legacy ? { at, kind: "alias", reason: `for ${next}` } : `${next} is deprecated`;
  }
  return genericRequest(via, at, settings);
}

function genericRequest(via: readonly Hop[], at: number, settings: DigiSettings): Request | string {
  const next = via[at].address;
  const generic = readGeneric(next, settings);
  if (!generic) return `it is for ${next}`;
  const { traced, asked, left } = generic;
  if (left === 0) return `${next} has no hops left`;
  if (!settings.wide && !(settings["fill-in"] && asked === 1 && left === 1)) {
    return `${next} is for a ${asked === 1 && left === 1 ? "fill-in or " : ""}wide digipeater`;
  }
  if (left > asked) {
    return { at, kind: "excessive", reason: `${next} has more hops left than it began with` };
  }
  const hops = Math.max(asked, countHops(via, settings));
  return hops > settings.maxhops
    ? { at, kind: "excessive", reason: `${hops} hops are over the limit of ${settings.maxhops}` }
    : { at, kind: traced ? "traced" : "untraced", reason: `for ${next}` };
}

/** The path with which a frame goes out on the port that has `names`. */
export function pathAfter(
  { via, type }: Frame,
  { at, kind }: Request,
  names: Names,
  settings: DigiSettings,
): NewHop[] {
  const old = via.map((hop, origin): NewHop => ({ ...hop, origin }));
  const [before, entry, after] = [old.slice(0, at), old[at], old.slice(at + 1)];
  const ours: NewHop = { address: names.calls[0], repeated: true };
  const used: NewHop = { ...entry, repeated: true };
  if (kind === "call" || kind === "alias") {
    // The answers of a link must come back by the path that the caller knows.
    const stays = type === "UI"
      ? entry.address.equals(ours.address)
      : kindOfName(entry.address, names) !== undefined;
    return [...before.filter((hop) => hop.repeated), stays ? used : ours, ...after];
  }
  if (kind === "excessive") {
    return [...before, ours, ...after.filter(({ address }) => !readGeneric(address, settings))];
  }
  const left = entry.address.ssid - 1;
  const counted: NewHop = { ...entry, address: entry.address.withSsid(left), repeated: left === 0 };
  if (kind === "traced" && left === 0) return [...before, ours, ...after];
  const signs = kind === "traced" && via.length < MAX_HOPS;
  return [...before, ...signs ? [ours] : [], counted, ...after];
}

/** Whether a path shows the work of a digipeater, be it only an untraced one. */
export function wasRepeated(via: readonly Hop[]): boolean {
  return via.some(({ address, repeated }) =>
    repeated || address.ssid < Number(/^[A-Z]+([1-7])$/.exec(address.call)?.[1])
  );
}

function kindOfName(address: Address, { calls, aliases }: Names): "call" | "alias" | undefined {
  if (calls.some((call) => call.equals(address))) return "call";
  return aliases.some((alias) => alias.equals(address)) ? "alias" : undefined;
}

function readGeneric({ call, ssid }: Address, settings: DigiSettings): Generic | undefined {
  const [prefix, asked] = [call.slice(0, -1), Number(call.at(-1))];
  if (!(asked >= 1 && asked <= 7)) return undefined;
  if (settings.untraced.includes(prefix)) return { traced: false, asked, left: ssid };
  const traced = settings.traced.includes(prefix) || settings.legacy && prefix === "TRACE";
  return traced ? { traced, asked, left: ssid } : undefined;
}

/** The hops that a frame has made, and those that its generic entries still ask for. */
function countHops(via: readonly Hop[], settings: DigiSettings): number {
  return via.reduce((sum, { address, repeated }) => {
    const generic = readGeneric(address, settings);
    if (!generic) return sum + Number(repeated);
    // The past hops of a traced entry stand in the path as callsigns, and are counted there.
    if (generic.traced) return sum + (repeated ? 0 : generic.left);
    return sum + Math.max(generic.asked, generic.left);
  }, 0);
}

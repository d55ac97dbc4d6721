import type { Address } from "../../ax25/frame/address.ts";
import {
  ADDRESS_LENGTH,
  END_BIT,
  HIGH_BIT,
  RESERVED_BITS,
  writeAddress,
} from "../../ax25/frame/address_field.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { type Hop, MAX_HOPS } from "../../ax25/frame/path.ts";
import type { DigiSettings } from "./settings.ts";

const PATH_START = 2 * ADDRESS_LENGTH;

/** The digipeater's addresses on one port. It transmits as the first call. */
export interface OwnAddresses {
  readonly calls: readonly Address[];
  readonly aliases: readonly Address[];
}

/** What a frame's path asks of us. */
export interface PathRequest {
  /** The index of the path entry to act on. */
  readonly at: number;
  readonly kind: "call" | "alias" | "traced" | "untraced" | "excessive";
  readonly reason: string;
}

/** An entry of the outgoing path. `origin` is its index in the heard path, unless we added it. */
interface NewHop extends Hop {
  readonly origin?: number;
}

/** An entry such as WIDE2-1, where `asked` is 2 and `left` is 1. */
interface WideEntry {
  readonly traced: boolean;
  readonly asked: number;
  readonly left: number;
}

const LEGACY_NAMES: readonly string[] = ["RELAY", "WIDE", "TRACE"];

/** What a frame asks of us, or the reason to ignore it. */
export function requestOf(
  frame: Frame,
  own: OwnAddresses,
  settings: DigiSettings,
): PathRequest | string {
  const { via, type } = frame;
  const at = via.findIndex((hop) => !hop.repeated);
  if (at < 0) return via.length > 0 ? "its path is used up" : "it has no path";
  const forUs = (index: number, verb: string): PathRequest | undefined => {
    const { address } = via[index];
    const kind = ownKind(address, own);
    return kind && { at: index, kind, reason: `${verb} our ${kind} ${address}` };
  };
  const direct = forUs(at, "for");
  if (direct) return direct;
  const next = via[at].address;
  // Pre-emption and WIDEn-N change the path or make copies, which would break a connection.
  if (type !== "UI") return `it is for ${next}`;
  for (let index = at + 1; settings.preempt && index < via.length; index++) {
    const later = forUs(index, "pre-empted for");
    if (later) return later;
  }
  if (LEGACY_NAMES.includes(`${next}`)) {
    return settings.legacy ? { at, kind: "alias", reason: `for ${next}` } : `${next} is deprecated`;
  }
  return wideRequest(via, at, settings);
}

function wideRequest(
  via: readonly Hop[],
  at: number,
  settings: DigiSettings,
): PathRequest | string {
  const next = via[at].address;
  const wide = parseWide(next, settings);
  if (!wide) return `it is for ${next}`;
  const { traced, asked, left } = wide;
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

/** The path with which a frame goes out on the port that has `own`. */
export function pathAfter(
  { via, type }: Frame,
  { at, kind }: PathRequest,
  own: OwnAddresses,
  settings: DigiSettings,
): NewHop[] {
  const old = via.map((hop, origin): NewHop => ({ ...hop, origin }));
  const [before, entry, after] = [old.slice(0, at), old[at], old.slice(at + 1)];
  const ours: NewHop = { address: own.calls[0], repeated: true };
  const used: NewHop = { ...entry, repeated: true };
  if (kind === "call" || kind === "alias") {
    // In connected mode an alias stays, since the answers must match the path that was called.
    const keepsEntry = type === "UI"
      ? entry.address.equals(ours.address)
      : ownKind(entry.address, own) !== undefined;
    return [...before.filter((hop) => hop.repeated), keepsEntry ? used : ours, ...after];
  }
  if (kind === "excessive") {
    return [...before, ours, ...after.filter(({ address }) => !parseWide(address, settings))];
  }
  const left = entry.address.ssid - 1;
  const counted: NewHop = { ...entry, address: entry.address.withSsid(left), repeated: left === 0 };
  if (kind === "traced" && left === 0) return [...before, ours, ...after];
  const insertsCall = kind === "traced" && via.length < MAX_HOPS;
  return [...before, ...insertsCall ? [ours] : [], counted, ...after];
}

/** Whether a digipeater has handled the frame: it set an H bit or counted a WIDEn-N down. */
export function wasRepeated(via: readonly Hop[]): boolean {
  return via.some(({ address, repeated }) =>
    repeated || address.ssid < Number(/^[A-Z]+([1-7])$/.exec(address.call)?.[1])
  );
}

function ownKind(address: Address, { calls, aliases }: OwnAddresses): "call" | "alias" | undefined {
  if (calls.some((call) => call.equals(address))) return "call";
  return aliases.some((alias) => alias.equals(address)) ? "alias" : undefined;
}

function parseWide({ call, ssid }: Address, settings: DigiSettings): WideEntry | undefined {
  const [prefix, asked] = [call.slice(0, -1), Number(call.at(-1))];
  if (!(asked >= 1 && asked <= 7)) return undefined;
  if (settings.untraced.includes(prefix)) return { traced: false, asked, left: ssid };
  const traced = settings.traced.includes(prefix) || settings.legacy && prefix === "TRACE";
  return traced ? { traced, asked, left: ssid } : undefined;
}

/** The hops that a frame has made, and those that its generic entries still ask for. */
function countHops(via: readonly Hop[], settings: DigiSettings): number {
  return via.reduce((sum, { address, repeated }) => {
    const wide = parseWide(address, settings);
    if (!wide) return sum + Number(repeated);
    // The past hops of a traced entry stand in the path as callsigns, and are counted there.
    if (wide.traced) return sum + (repeated ? 0 : wide.left);
    return sum + Math.max(wide.asked, wide.left);
  }, 0);
}

/**
 * Replaces a frame's path by splicing its bytes. Re-encoding could change reserved bits, old C
 * bits, or a control field whose modulus we guessed wrongly.
 */
export function withPath(frame: Frame, path: readonly NewHop[]): Frame {
  const old = encodeFrame(frame);
  const body = old.subarray(PATH_START + frame.via.length * ADDRESS_LENGTH);
  const raw = new Uint8Array(PATH_START + path.length * ADDRESS_LENGTH + body.length);
  raw.set(old.subarray(0, PATH_START));
  let at = PATH_START;
  for (const { address, repeated, origin } of path) {
    const last = at + ADDRESS_LENGTH - 1;
    if (origin === undefined) {
      writeAddress(raw, at, address, repeated);
    } else {
      const from = PATH_START + origin * ADDRESS_LENGTH;
      raw.set(old.subarray(from, from + ADDRESS_LENGTH), at);
      raw[last] = raw[last] & RESERVED_BITS | address.ssid << 1 | (repeated ? HIGH_BIT : 0);
    }
    at = last + 1;
  }
  raw[at - 1] |= END_BIT;
  raw.set(body, at);
  const via = path.map(({ address, repeated }) => ({ address, repeated }));
  return new Frame({ ...frame, via, raw });
}

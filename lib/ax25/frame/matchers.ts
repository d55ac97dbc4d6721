import { Address, type AddressLike } from "./address.ts";
import { type FrameType, isSType } from "./control.ts";
import type { Frame } from "./frame.ts";
import { parsePath, type PathLike } from "./path.ts";

/** Whether a frame was heard or sent. */
export type Direction = "rx" | "tx";

/** What a matcher may know of the port that a frame came by. */
export interface PortInfo {
  /** The port's name. */
  readonly name: string;
  /** Whether the port leads to other stations, and so may be used for calling out. */
  readonly gateway: boolean;
}

/**
 * Picks frames. Any function of this shape is a matcher.
 *
 * ```ts
 * import * as ax from "@ax25/ax";
 *
 * const ids = ax.all(ax.isReceived, ax.hasDest("ID"), ax.hasPid(0xf0), ax.onPort("vhf"));
 * const calls = ax.all(ax.hasType("SABM", "SABME"), ax.not(ax.hasSrc("N0CALL")), ax.onGateway);
 * const ownLinks = ax.all(ax.isSent, ax.any(ax.isIFrame, ax.isSFrame));
 * const repeated = ax.all(ax.isUFrame, ax.hasPath("N0DIG"), ax.repeatsCompleted);
 * const forUs = ax.any(ax.needsRepeatFrom("N0CALL"), ax.isLinkFrame("N0BBS", "N0CALL"));
 * const long: ax.Matcher = (frame) => frame.info.length > 128;
 * ```
 */
export type Matcher = (frame: Frame, port: PortInfo, dir: Direction) => boolean;

/** Matches when every matcher does; with none, it matches every frame. */
export function all(...matchers: Matcher[]): Matcher {
  return (frame, port, dir) => matchers.every((matcher) => matcher(frame, port, dir));
}

/** Matches when at least one matcher does; with none, it matches every frame, as pax25's does. */
export function any(...matchers: Matcher[]): Matcher {
  if (matchers.length === 0) return all();
  return (frame, port, dir) => matchers.some((matcher) => matcher(frame, port, dir));
}

/** Matches when `matcher` does not. */
export function not(matcher: Matcher): Matcher {
  return (frame, port, dir) => !matcher(frame, port, dir);
}

/** Matches frames from exactly this address, SSID included. */
export function hasSrc(address: AddressLike): Matcher {
  const wanted = Address.parse(address);
  return (frame) => frame.src.equals(wanted);
}

/** Matches frames to exactly this address, SSID included. */
export function hasDest(address: AddressLike): Matcher {
  const wanted = Address.parse(address);
  return (frame) => frame.dest.equals(wanted);
}

/** Matches frames whose path is exactly these digipeaters, used or not. */
export function hasPath(path: PathLike): Matcher {
  const wanted = parsePath(path);
  return ({ via }) =>
    via.length === wanted.length && via.every((hop, i) => hop.address.equals(wanted[i].address));
}

/** Matches frames of any of these types. */
export function hasType(...types: FrameType[]): Matcher {
  return (frame) => types.includes(frame.type);
}

/** Matches I and UI frames that carry this protocol. */
export function hasPid(pid: number): Matcher {
  return (frame) => frame.pid === pid;
}

/** Matches information frames. */
export const isIFrame: Matcher = (frame): boolean => frame.type === "I";

/** Matches supervisory frames: RR, RNR, REJ and SREJ. */
export const isSFrame: Matcher = (frame): boolean => isSType(frame.type);

/** Matches unnumbered frames, UI among them. */
export const isUFrame: Matcher = (frame): boolean => frame.type !== "I" && !isSType(frame.type);

/** Matches frames that every digipeater of their path has repeated. */
export const repeatsCompleted: Matcher = (frame): boolean => frame.via.every((hop) => hop.repeated);

/** Matches frames whose first unused digipeater is this address. */
export function needsRepeatFrom(address: AddressLike): Matcher {
  const wanted = Address.parse(address);
  return (frame) => frame.via.find((hop) => !hop.repeated)?.address.equals(wanted) ?? false;
}

/** Matches the I and S frames of one direction of a link, once they have passed its whole path. */
export function isLinkFrame(src: AddressLike, dest: AddressLike, via: PathLike = []): Matcher {
  return all(hasSrc(src), hasDest(dest), hasPath(via), repeatsCompleted, not(isUFrame));
}

/** Matches frames on the port of this name. */
export function onPort(name: string): Matcher {
  return (_frame, port) => port.name === name;
}

/** Matches frames on a gateway port. */
export const onGateway: Matcher = (_frame, port): boolean => port.gateway;

/** Matches frames that were heard. */
export const isReceived: Matcher = (_frame, _port, dir): boolean => dir === "rx";

/** Matches frames that this station sent. */
export const isSent: Matcher = (_frame, _port, dir): boolean => dir === "tx";

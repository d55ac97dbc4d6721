import type { Modulo } from "../frame/control.ts";
import type { Xid } from "../frame/xid.ts";
import { DEFAULT_PACLEN, type LinkSettings } from "./settings.ts";

/** What the two ends of a link have agreed by XID (4.3.3.7), or may assume. */
export interface Terms {
  readonly modulo: Modulo;
  /** Whether we ask for single frames, and for several in one SREJ. A peer's SREJ always counts. */
  readonly srej: boolean;
  readonly multiSrej: boolean;
  /** The most that we may send. */
  readonly window: number;
  readonly paclen: number;
  /** The most frames that the peer may send unacknowledged. */
  readonly peerWindow: number;
  readonly t1: number;
  readonly retries: number;
}

/** The most that a peer's XID may raise T1 to. */
const MAX_PEER_T1 = 30_000;
/** The same for N2. */
const MAX_PEER_RETRIES = 30;

/**
 * The largest k (6.7.2.3) with SREJ. Where frames are kept out of order, a larger window lets old
 * ones pass for new. Half of 128 would
 * be safe, but Dire Wolf takes no more than 63.
 */
export function selectiveWindow(modulo: Modulo): number {
  return modulo === 8 ? 4 : 63;
}

/** The terms of a link on which no XID has passed. */
export function assumedTerms(modulo: Modulo, settings: LinkSettings): Terms {
  const { window = modulo === 8 ? 4 : 32, paclen = DEFAULT_PACLEN, t1, retries } = settings;
  return {
    modulo,
    srej: false,
    multiSrej: false,
    // Dire Wolf keeps frames out of order after any SABME, agreed or not.
    window: Math.min(window, modulo === 8 ? 7 : selectiveWindow(modulo)),
    paclen,
    peerWindow: modulo - 1,
    t1,
    retries,
  };
}

/** What we ask for in an XID command. A window pinned above half the modulus rules SREJ out. */
export function offer(modulo: Modulo, settings: LinkSettings): Xid & { window: number } {
  const srej = (settings.window ?? 0) <= selectiveWindow(modulo);
  return {
    duplex: false,
    rej: true,
    srej,
    multiSrej: srej,
    modulo,
    // Many TNCs drop longer frames, so only the user can vouch for them.
    paclen: Math.max(DEFAULT_PACLEN, settings.paclen ?? 0),
    window: srej ? selectiveWindow(modulo) : modulo - 1,
    t1: settings.t1,
    retries: settings.retries,
  };
}

/** The terms after the peer's XID, be it a command or a response (6.3.2). */
export function agree(before: Terms, theirs: Xid, settings: LinkSettings): Terms {
  const ours = offer(before.modulo, settings);
  const stated = theirs.srej !== undefined;
  // Dire Wolf and LinBPQ answer with the multi-SREJ bit alone.
  const srej = stated ? !!ours.srej && !!(theirs.srej || theirs.multiSrej) : before.srej;
  const ceiling = stated && !srej ? before.modulo - 1 : selectiveWindow(before.modulo);
  const window = Math.min(ceiling, theirs.window || before.window);
  return {
    modulo: before.modulo,
    srej,
    multiSrej: stated ? srej && !!theirs.multiSrej : before.multiSrej,
    window: Math.min(window, settings.window ?? selectiveWindow(before.modulo)),
    paclen: Math.min(theirs.paclen || before.paclen, settings.paclen ?? DEFAULT_PACLEN),
    // Peers take the lesser of the two windows for both directions.
    peerWindow: theirs.window ? Math.min(window, ours.window) : before.peerWindow,
    t1: Math.max(before.t1, Math.min(theirs.t1 ?? 0, MAX_PEER_T1)),
    retries: Math.max(before.retries, Math.min(theirs.retries ?? 0, MAX_PEER_RETRIES)),
  };
}

/** Our response to an XID command that led to these terms, in the command's byte order. */
export function answer(terms: Terms, theirs: Xid, settings: LinkSettings): Xid {
  const ours = offer(terms.modulo, settings);
  return {
    duplex: false,
    rej: !terms.srej,
    srej: terms.srej && !terms.multiSrej,
    multiSrej: terms.multiSrej,
    modulo: terms.modulo,
    paclen: Math.min(theirs.paclen || Infinity, ours.paclen ?? DEFAULT_PACLEN),
    window: Math.min(terms.peerWindow, ours.window),
    t1: terms.t1,
    retries: terms.retries,
    reversed: theirs.reversed,
  };
}

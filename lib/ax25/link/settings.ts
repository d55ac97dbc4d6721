/** The longest info field that ax offers to take or sends on a link, in bytes. */
export const MAX_PACLEN = 2048;
/** The longest info field that every peer takes without being asked. */
export const DEFAULT_PACLEN = 256;

/** Covers the reordering that is usual on the internet. */
const DEFAULT_DUPLEX_REORDER = 100;

/** How a port's links behave. Times are in milliseconds. */
export interface LinkSettings {
  /** The version to call with. `auto` tries v2.2 and falls back. `2.0` also refuses SABME. */
  readonly ax25: "auto" | "2.0" | "2.2";
  /** The radio's speed in bit/s, from which airtime is reckoned. */
  readonly bitrate: number;
  /** Pins the length of an I frame's data, which otherwise adapts to the channel. */
  readonly paclen?: number;
  /** Pins how many I frames may be unacknowledged, which otherwise adapts too. */
  readonly window?: number;
  /** The most airtime that a link uses in one transmission. */
  readonly burst: number;
  /** The wait for an answer after our frames have left, until round trips have been measured. */
  readonly t1: number;
  /** Pins the wait before an acknowledgement, which otherwise lasts until a burst is over. */
  readonly t2?: number;
  /** By how much a frame may be overtaken on its way, however short the round trip is. */
  readonly reorder?: number;
  /** Whether frames pass both ways at once, as on a cable or the internet. */
  readonly duplex?: boolean;
  /** The silence after which a link is polled; 0 for never. */
  readonly t3: number;
  /** N2: how many tries without progress a link is given. */
  readonly retries: number;
  /** The time without data after which a link is closed; 0 for never. */
  readonly idle: number;
}

/** The `reorder` setting, or its default. A simplex radio channel keeps frames in order. */
export function reorderTime({ reorder, duplex }: LinkSettings): number {
  return reorder ?? (duplex ? DEFAULT_DUPLEX_REORDER : 0);
}

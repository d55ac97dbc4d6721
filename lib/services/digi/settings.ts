/** Repeats on one port what is heard on another. */
export interface DigiRoute {
  readonly from: string;
  readonly to: string;
  /** In the language of `--filter`. */
  readonly filter?: string;
}

/** A digipeater's settings, checked and with their defaults. Times are in milliseconds. */
export interface DigiSettings {
  /** The ports that repeat what they hear. Defaults to all that may send. */
  readonly ports?: readonly string[];
  readonly route: readonly DigiRoute[];
  /** Only frames that pass this are repeated, on any port. */
  readonly filter?: string;
  /** Addresses to answer to beside the calls and aliases of the station and its ports. */
  readonly alias: readonly string[];
  /** Whether to answer to WIDE1-1, and to every WIDEn-N. */
  readonly "fill-in": boolean;
  readonly wide: boolean;
  /** The prefixes of WIDEn-N for which our call is put in the path, and is not. */
  readonly traced: readonly string[];
  readonly untraced: readonly string[];
  /** The most hops that a WIDEn-N path may add up to, and what happens to one that asks for more. */
  readonly hops: number;
  readonly excess: "trap" | "drop";
  /** Whether to answer to a call or alias that stands later in the path of a UI frame. */
  readonly preempt: boolean;
  /** How long a UI frame is held, in case another digipeater repeats it. */
  readonly viscous: number;
  /** Whether to answer to RELAY, WIDE, TRACE and TRACEn-N. */
  readonly legacy: boolean;
  /** The most UI frames, and the most others, that one transmitter repeats in a minute. */
  readonly rate: number;
  readonly linkrate: number;
}

export const DIGI_DEFAULTS: DigiSettings = {
  route: [],
  alias: [],
  "fill-in": false,
  wide: false,
  traced: ["WIDE"],
  untraced: [],
  hops: 3,
  excess: "trap",
  preempt: false,
  viscous: 0,
  legacy: false,
  rate: 60,
  linkrate: 1200,
};

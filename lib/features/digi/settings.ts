/** Repeats on one port what is heard on another. */
export interface DigiRoute {
  /** The name of the port that hears. */
  readonly from: string;
  /** The name of the port that repeats. */
  readonly to: string;
  /** Which frames take the route, in the language of `--filter`. */
  readonly filter?: string;
}

/** A digipeater's settings, checked and with their defaults. Times are in milliseconds. */
export interface DigiSettings {
  /** The ports that repeat what they hear. Defaults to all that may send. */
  readonly ports?: readonly string[];
  /** What is repeated on another port as well. */
  readonly routes: readonly DigiRoute[];
  /** Only frames that pass this are repeated, on any port. */
  readonly filter?: string;
  /** Addresses to answer to beside the calls and aliases of the station and its ports. */
  readonly aliases: readonly string[];
  /** Whether to answer to WIDE1-1. */
  readonly "fill-in": boolean;
  /** Whether to answer to every WIDEn-N. */
  readonly wide: boolean;
  /** The prefixes of WIDEn-N for which our call is put in the path. */
  readonly traced: readonly string[];
  /** The prefixes that are only counted down. */
  readonly untraced: readonly string[];
  /** The most hops that a WIDEn-N path may add up to. */
  readonly maxhops: number;
  /** Whether a path that asks for more gets one last hop, or none. */
  readonly excess: "trap" | "drop";
  /** Whether to answer to a call or alias that stands later in the path of a UI frame. */
  readonly preempt: boolean;
  /** How long a UI frame is held, in case another digipeater repeats it. */
  readonly viscous: number;
  /** Whether to answer to RELAY, WIDE, TRACE and TRACEn-N. */
  readonly legacy: boolean;
  /** The most UI frames that one transmitter repeats in a minute. */
  readonly rate: number;
  /** The same for all other frames. */
  readonly linkrate: number;
}

export const DIGI_DEFAULTS: DigiSettings = {
  routes: [],
  aliases: [],
  "fill-in": false,
  wide: false,
  traced: ["WIDE"],
  untraced: [],
  maxhops: 3,
  excess: "trap",
  preempt: false,
  viscous: 0,
  legacy: false,
  rate: 60,
  linkrate: 1200,
};

import type { Hop } from "../../ax25/frame/path.ts";

/** How messages from the internet go on the air. Times are in milliseconds. */
export interface IgateTransmit {
  /** The ports that may be used. Defaults to those of the iGate that may send. */
  readonly ports?: readonly string[];
  readonly via?: readonly Hop[];
  /** Through how many digipeaters an addressee may be heard. Defaults to as many as `via` reaches. */
  readonly maxhops?: number;
  /** How long a station counts as heard. */
  readonly recent: number;
  /** The most packets on one transmitter in a minute. Five minutes take three times as many. */
  readonly rate: number;
}

/** An iGate's settings, checked and with their defaults. Times are in milliseconds. */
export interface IgateSettings {
  readonly server: { readonly hostname: string; readonly port: number };
  readonly passcode: number;
  /** The name on APRS-IS. Defaults to the station's call. */
  readonly call?: string;
  readonly serverfilter?: string;
  /** The ports whose frames are gated. Defaults to all. */
  readonly ports?: readonly string[];
  /** In the language of `--filter`: only frames that pass it go to the internet. */
  readonly filter?: string;
  /** A packet of the iGate's own, for the internet alone. */
  readonly beacon?: { readonly text: string; readonly every: number };
  readonly transmit: IgateTransmit | false;
}

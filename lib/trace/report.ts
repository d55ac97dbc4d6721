import { unwrapThirdParty } from "../aprs/third_party.ts";
import type { Draft } from "../aprs/packet.ts";
import { parseAprs } from "../aprs/parse.ts";
import type { Frame } from "../frame/frame.ts";

/** What a station said, whether it was heard itself or through third parties. */
export interface Report {
  /** The frame as its first sender made it. */
  readonly frame: Frame;
  readonly aprs: Draft | undefined;
}

/** Takes off third-party headers, so that a position is not put down to the gateway. */
export function reportOf(frame: Frame, aprs: Draft | undefined = parseAprs(frame)): Report {
  const carried = aprs?.inner?.aprs && unwrapThirdParty(frame);
  return carried ? reportOf(carried, aprs?.inner?.aprs) : { frame, aprs };
}

/** The digipeaters, with a star on each used one. */
export function viaOf({ via }: Frame): string[] {
  return via.map(({ address, repeated }) => `${address}${repeated ? "*" : ""}`);
}

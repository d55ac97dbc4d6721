import { unwrapThirdParty } from "../../protocols/aprs/third_party.ts";
import type { Draft } from "../../protocols/aprs/packet.ts";
import { parseAprs } from "../../protocols/aprs/parse.ts";
import type { Frame } from "../../ax25/frame/frame.ts";

/** What a station said, whether it was heard itself or through third parties. */
export interface FirstHand {
  /** The frame as its first sender made it. */
  readonly frame: Frame;
  readonly aprs: Draft | undefined;
}

/** Takes off third-party headers, so that a position is not put down to the gateway. */
export function firstHand(frame: Frame, aprs: Draft | undefined = parseAprs(frame)): FirstHand {
  const carried = aprs?.inner?.aprs && unwrapThirdParty(frame);
  return carried ? firstHand(carried, aprs?.inner?.aprs) : { frame, aprs };
}

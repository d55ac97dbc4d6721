import { unwrapThirdParty } from "../../protocols/aprs/third_party.ts";
import type { ParsedPacket } from "../../protocols/aprs/packet.ts";
import { parseAprs } from "../../protocols/aprs/decode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";

/** What a station said, whether it was heard itself or through third parties. */
export interface FirstHand {
  /** The frame as its first sender made it. */
  readonly frame: Frame;
  readonly aprs: ParsedPacket | undefined;
}

/** Takes off third-party headers, so that a position is not put down to the gateway. */
export function firstHand(
  frame: Frame,
  aprs: ParsedPacket | undefined = parseAprs(frame),
): FirstHand {
  const carried = aprs?.inner?.aprs && unwrapThirdParty(frame);
  return carried ? firstHand(carried, aprs?.inner?.aprs) : { frame, aprs };
}

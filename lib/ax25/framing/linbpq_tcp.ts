import { concat } from "../../base/bytes.ts";
import { FCS_LENGTH, takeWithFcs, withFcs } from "./datagrams.ts";
import type { Framing } from "./framing.ts";
import { encodeKiss, KISS_KEEP_ALIVE } from "./kiss.ts";
import { KissDeframer } from "./kiss_deframer.ts";

/** LinBPQ's AX.25 over TCP is delimited as KISS is, but has an FCS and no type byte. */
export const linbpqFraming: Framing = {
  delimits: true,
  keepAlive: KISS_KEEP_ALIVE,
  encode: (frame) => encodeKiss(frame[0], withFcs(frame).subarray(1)),
  deframer: (sink) =>
    new KissDeframer({
      frame: (first, rest): void => takeWithFcs(concat([Uint8Array.of(first), rest]), sink),
      damaged: (first, rest, _, damage): void =>
        sink.damaged(concat([Uint8Array.of(first), rest]), damage),
    }, FCS_LENGTH),
};

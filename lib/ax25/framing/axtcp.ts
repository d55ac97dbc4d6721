import { concat, NO_BYTES } from "../../base/bytes.ts";
import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import { FCS_LENGTH, receiveWithFcs, withFcs } from "./datagrams.ts";
import type { Deframer, FrameSink, Framing } from "./framing.ts";
import { encodeKiss, KISS_KEEP_ALIVE } from "./kiss.ts";
import { KissDeframer } from "./kiss_deframer.ts";

const LENGTH_FIELD = 2;

function encode(frame: Uint8Array): Uint8Array {
  const bytes = withFcs(frame, LENGTH_FIELD);
  new DataView(bytes.buffer).setUint16(0, bytes.length - LENGTH_FIELD);
  return bytes;
}

function deframer(sink: FrameSink): Deframer {
  let partial = NO_BYTES;
  /** How much of a frame that is too long has yet to come. */
  let skip = 0;
  return {
    push(chunk: Uint8Array): void {
      const bytes = partial.length === 0 ? chunk : concat([partial, chunk]);
      let at = skip;
      while (at + LENGTH_FIELD <= bytes.length) {
        const length = bytes[at] << 8 | bytes[at + 1];
        const frame = bytes.subarray(at + LENGTH_FIELD, at + LENGTH_FIELD + length);
        if (length > MAX_FRAME_LENGTH + FCS_LENGTH) sink.damaged(frame, "oversize");
        else if (frame.length < length) break;
        else receiveWithFcs(frame, sink);
        at += LENGTH_FIELD + length;
      }
      skip = Math.max(0, at - bytes.length);
      partial = bytes.subarray(at);
    },
    end(): void {
      if (partial.length > 0) sink.damaged(partial, "malformed");
    },
  };
}

/** XRouter's AX.25 over TCP: a length, then the frame and its FCS. */
export const axtcpFraming: Framing = {
  delimits: true,
  keepAlive: encode(NO_BYTES),
  encode,
  deframer,
};

/** LinBPQ's AX.25 over TCP is delimited as KISS is, but has an FCS and no type byte. */
export const linbpqFraming: Framing = {
  delimits: true,
  keepAlive: KISS_KEEP_ALIVE,
  encode: (frame) => encodeKiss(frame[0], withFcs(frame).subarray(1)),
  deframer: (sink) =>
    new KissDeframer({
      frame: (first, rest): void => receiveWithFcs(concat([Uint8Array.of(first), rest]), sink),
      damaged: (first, rest, _, damage): void =>
        sink.damaged(concat([Uint8Array.of(first), rest]), damage),
    }, FCS_LENGTH),
};

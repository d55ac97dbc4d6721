import { concat, NO_BYTES } from "../../base/bytes.ts";
import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import { FCS_LENGTH, takeWithFcs, withFcs } from "./datagrams.ts";
import type { Deframer, FrameSink, Framing } from "./framing.ts";

const HEADER = 2;

function encode(frame: Uint8Array): Uint8Array {
  const bytes = withFcs(frame, HEADER);
  new DataView(bytes.buffer).setUint16(0, bytes.length - HEADER);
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
      while (at + HEADER <= bytes.length) {
        const length = bytes[at] << 8 | bytes[at + 1];
        const frame = bytes.subarray(at + HEADER, at + HEADER + length);
        if (length > MAX_FRAME_LENGTH + FCS_LENGTH) sink.damaged(frame, "oversize");
        else if (frame.length < length) break;
        else takeWithFcs(frame, sink);
        at += HEADER + length;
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

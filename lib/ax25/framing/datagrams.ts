import { concat, toBytes } from "../../base/bytes.ts";
import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import { fcs } from "./crc.ts";
import type { FrameSink, Framing } from "./framing.ts";

export const FCS_LENGTH = 2;
/** LinBPQ's keep-alive. It is too short to be mistaken for a frame. */
const KEEP_ALIVE = toBytes("Keepalive");

/** A frame and its FCS, after `lead` bytes for the caller to fill in. */
export function withFcs(frame: Uint8Array, lead: number = 0): Uint8Array {
  const bytes = new Uint8Array(lead + frame.length + FCS_LENGTH);
  const sum = fcs(frame);
  bytes.set(frame, lead);
  bytes[bytes.length - 2] = sum;
  bytes[bytes.length - 1] = sum >> 8;
  return bytes;
}

/** Passes on a frame that ends in its FCS. An empty one is a keep-alive. */
export function receiveWithFcs(bytes: Uint8Array, sink: FrameSink): void {
  const length = bytes.length - FCS_LENGTH;
  if (length < 0) return sink.damaged(bytes, "malformed");
  if (length > MAX_FRAME_LENGTH) return sink.damaged(bytes, "oversize");
  const frame = bytes.subarray(0, length);
  if (fcs(frame) !== (bytes[length] | bytes[length + 1] << 8)) sink.damaged(bytes, "checksum");
  else if (length > 0) sink.frame(frame);
}

function receiveBare(bytes: Uint8Array, sink: FrameSink): void {
  if (bytes.length > MAX_FRAME_LENGTH) sink.damaged(bytes, "oversize");
  else sink.frame(bytes);
}

/** A framing with one frame in each datagram. */
function datagramFraming(encode: Framing["encode"], receive: typeof receiveBare): Framing {
  return {
    delimits: false,
    keepAlive: KEEP_ALIVE,
    encode,
    deframer: (sink) => ({
      push(datagram: Uint8Array): void {
        const isKeepAlive = datagram.length === 0 ||
          datagram.length === KEEP_ALIVE.length && KEEP_ALIVE.every((b, i) => b === datagram[i]);
        if (!isKeepAlive) receive(datagram, sink);
      },
    }),
  };
}

export const bareFraming: Framing = datagramFraming((frame) => frame, receiveBare);

/** The framing of AXUDP and AXIP. */
export const fcsFraming: Framing = datagramFraming(withFcs, receiveWithFcs);

/** The length field counts this much more than the frame. */
const BPQ_LENGTH_EXTRA = 5;
/** What the RLI variant puts before the length. */
const RLI_PREFIX = [0x00, 0x00, 0x41];

function encodeBpqEther(frame: Uint8Array): Uint8Array {
  const length = frame.length + BPQ_LENGTH_EXTRA;
  return concat([Uint8Array.of(length, length >> 8), frame]);
}

function receiveBpqEther(packet: Uint8Array, sink: FrameSink): void {
  const start = (RLI_PREFIX.every((byte, i) => packet[i] === byte) ? RLI_PREFIX.length : 0) + 2;
  const end = start + (packet[start - 2] | packet[start - 1] << 8) - BPQ_LENGTH_EXTRA;
  // Whatever follows the frame is Ethernet's padding.
  if (end > start && end <= packet.length) receiveBare(packet.subarray(start, end), sink);
  else sink.damaged(packet, "malformed");
}

/** What follows the EtherType in BPQ Ethernet. */
export const bpqEtherFraming: Framing = datagramFraming(encodeBpqEther, receiveBpqEther);

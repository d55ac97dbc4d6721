import { concat } from "../../base/bytes.ts";
import { datagramFraming, takeBare } from "./datagrams.ts";
import type { FrameSink, Framing } from "./framing.ts";

/** The length field counts this much more than the frame. */
const SURPLUS = 5;
/** What the RLI variant puts before the length. */
const RLI = [0x00, 0x00, 0x41];

function encode(frame: Uint8Array): Uint8Array {
  const length = frame.length + SURPLUS;
  return concat([Uint8Array.of(length, length >> 8), frame]);
}

function take(packet: Uint8Array, sink: FrameSink): void {
  const start = (RLI.every((byte, i) => packet[i] === byte) ? RLI.length : 0) + 2;
  const end = start + (packet[start - 2] | packet[start - 1] << 8) - SURPLUS;
  // Whatever follows the frame is Ethernet's padding.
  if (end > start && end <= packet.length) takeBare(packet.subarray(start, end), sink);
  else sink.damaged(packet, "malformed");
}

/** What follows the EtherType in BPQ Ethernet. */
export const bpqEtherFraming: Framing = datagramFraming(encode, take);

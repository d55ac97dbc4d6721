import type { ByteWriter } from "../../base/byte_writer.ts";
import { KISS, writeKiss } from "../../ax25/framing/kiss.ts";
import type { Packet } from "../../ax25/packet.ts";
import { kissType, wireBytes } from "./wire.ts";
import type { Writer } from "./writer.ts";

/** Writes KISS. Timestamps are gr-satellites' extension, which a TNC should not be sent. */
export function kissWriter(timestamps: boolean): Writer {
  const stamp = new Uint8Array(8);
  const view = new DataView(stamp.buffer);
  return {
    write(out: ByteWriter, packet: Packet): void {
      const payload = wireBytes(packet);
      if (!payload) return;
      if (timestamps && packet.time !== undefined) {
        view.setBigUint64(0, BigInt(Math.floor(packet.time)));
        writeKiss(out, KISS.timestamp, stamp);
      }
      writeKiss(out, kissType(packet), payload);
    },
  };
}

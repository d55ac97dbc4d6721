import type { ByteWriter } from "../../base/byte_writer.ts";
import type { Packet } from "../../ax25/packet.ts";

/** Writes one format. With its `ending`, the output is a valid file after each call. */
export interface Writer {
  start?(out: ByteWriter): void;
  write(out: ByteWriter, packet: Packet): void;
  /** Takes each packet that a filter removes, since later ones may depend on it. */
  skip?(packet: Packet): void;
  /** What closes the brackets that `start` opened. */
  readonly ending?: string;
}

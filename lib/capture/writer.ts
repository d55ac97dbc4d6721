import type { ByteWriter } from "../core/byte_writer.ts";
import type { Packet } from "./packet.ts";

/** Writes one format. The output is a valid file after `start` and after each `write`. */
export interface Writer {
  start?(out: ByteWriter): void;
  write(out: ByteWriter, packet: Packet): void;
}

import type { ByteWriter } from "../../base/byte_writer.ts";
import { toBytes } from "../../base/bytes.ts";
import type { Packet } from "../../ax25/packet.ts";
import {
  BLOCK,
  DIRECTIONS,
  LINK,
  MAX_INTERFACES,
  OPTION,
  padded,
  PCAP_MICROSECONDS,
  PCAPNG_BYTE_ORDER,
} from "./pcap.ts";
import { kissType, wireBytes } from "./wire.ts";
import type { Writer } from "./writer.ts";
import { KISS, writeKiss } from "../../ax25/framing/kiss.ts";

const SNAPSHOT_LENGTH = 0xffff;
const UNKNOWN_LENGTH = [-1, -1];
const END_OF_OPTIONS = 0;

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

/** Writes pcap of link type 202, which keeps channels and KISS commands. */
export function pcapWriter(): Writer {
  return {
    start(out: ByteWriter): void {
      writeWords(out, PCAP_MICROSECONDS, halves(2, 4), 0, 0, SNAPSHOT_LENGTH, LINK.kiss);
    },
    write(out: ByteWriter, packet: Packet): void {
      const payload = wireBytes(packet);
      if (!payload) return;
      const time = microseconds(packet);
      writeWords(out, time / 1e6, time % 1e6, payload.length + 1, payload.length + 1);
      out.byte(kissType(packet));
      out.bytes(payload);
    },
  };
}

/** Writes pcapng, which also keeps each port's name and each frame's direction. */
export function pcapngWriter(): Writer {
  const interfaces = new Map<string, number>();

  function interfaceOf(out: ByteWriter, port: string): number {
    // Ports that come after the table is full share its last entry.
    if (!interfaces.has(port) && interfaces.size < MAX_INTERFACES) {
      interfaces.set(port, interfaces.size);
      const name = toBytes(port);
      const length = 28 + padded(name.length);
      writeWords(out, BLOCK.interface, length, LINK.kiss, SNAPSHOT_LENGTH);
      writeWords(out, halves(OPTION.name, name.length));
      out.bytes(name);
      writePadding(out, name.length);
      writeWords(out, END_OF_OPTIONS, length);
    }
    return interfaces.get(port) ?? MAX_INTERFACES - 1;
  }

  return {
    start(out: ByteWriter): void {
      writeWords(out, BLOCK.section, 28, PCAPNG_BYTE_ORDER, halves(1, 0), ...UNKNOWN_LENGTH, 28);
    },
    write(out: ByteWriter, packet: Packet): void {
      const payload = wireBytes(packet);
      if (!payload) return;
      const index = interfaceOf(out, packet.port);
      const time = microseconds(packet);
      const stored = payload.length + 1;
      const length = 32 + padded(stored) + (packet.dir ? 12 : 0);
      writeWords(out, BLOCK.packet, length, index, time / 2 ** 32, time, stored, stored);
      out.byte(kissType(packet));
      out.bytes(payload);
      writePadding(out, stored);
      if (packet.dir) {
        writeWords(out, halves(OPTION.flags, 4), DIRECTIONS.indexOf(packet.dir), END_OF_OPTIONS);
      }
      writeWords(out, length);
    },
  };
}

function microseconds({ time = 0 }: Packet): number {
  return Math.round(time * 1000);
}

/** Two 16-bit fields as one word. */
function halves(first: number, second: number): number {
  return first | second << 16;
}

/** Writes the low 32 bits of each number's whole part, little-endian. */
function writeWords(out: ByteWriter, ...words: number[]): void {
  const buffer = out.reserve(4 * words.length);
  for (const word of words) {
    for (let shift = 0; shift < 32; shift += 8) buffer[out.length++] = word >>> shift;
  }
}

function writePadding(out: ByteWriter, length: number): void {
  for (let at = length; at < padded(length); at++) out.byte(0);
}

import { AxError } from "../../base/errors.ts";
import {
  BLOCK,
  DIRECTIONS,
  LINK,
  MAX_INTERFACES,
  OPTION,
  padded,
  PCAP_MICROSECONDS,
  PCAP_NANOSECONDS,
  PCAPNG_BYTE_ORDER,
} from "./pcap.ts";
import { concat, NO_BYTES } from "../../base/bytes.ts";
import { BadFrame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import { type Batch, portName, type Reader } from "../../protocols/records/batch.ts";

const MAX_RECORD_LENGTH = 1 << 20;

/** Where the packets of a pcap file, or of one pcapng interface, come from. */
interface Source {
  readonly linkType: number;
  readonly name: string | undefined;
}

/** The common part of pcap and pcapng: a file of records that each state their own length. */
abstract class RecordReader implements Reader {
  protected littleEndian = true;
  protected bytes: Uint8Array = NO_BYTES;
  protected view: DataView = new DataView(NO_BYTES.buffer);
  readonly #batch: Batch;
  #rest: Uint8Array = NO_BYTES;
  #offset = 0;

  constructor(batch: Batch) {
    this.#batch = batch;
  }

  /** The length of the record at `at`, of which twelve bytes are there. */
  protected abstract lengthOf(at: number): number;
  /** Takes in a whole record. */
  protected abstract read(at: number, length: number): void;

  push(chunk: Uint8Array): void {
    const bytes = this.bytes = joined(this.#rest, chunk);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    while (at + 12 <= bytes.length) {
      const length = this.lengthOf(at);
      if (length < 12 || length > MAX_RECORD_LENGTH) {
        throw this.damaged(at, `a record claims to have ${length} bytes`);
      }
      if (at + length > bytes.length) break;
      this.read(at, length);
      at += length;
    }
    this.#offset += at;
    this.#rest = bytes.subarray(at);
  }

  end(): void {
    if (this.#rest.length === 0) return;
    if (this.#offset === 0) throw new AxError("it ends inside its header");
    const raw = this.#rest.subarray(0, MAX_FRAME_LENGTH);
    this.#batch.addBad("record is cut off by the end of the input", raw);
  }

  protected u16(at: number): number {
    return this.view.getUint16(at, this.littleEndian);
  }

  protected u32(at: number): number {
    return this.view.getUint32(at, this.littleEndian);
  }

  /** Takes the byte order in which `at` holds one of the numbers, if there is such an order. */
  protected findByteOrder(at: number, ...numbers: number[]): boolean {
    this.littleEndian = numbers.includes(this.view.getUint32(at, true));
    return numbers.includes(this.u32(at));
  }

  protected damaged(at: number, problem: string): AxError {
    return new AxError(`it is damaged at byte ${this.#offset + at}: ${problem}`);
  }

  /** Adds the `stored` bytes at `at`, which were `original` bytes on the wire. */
  protected addPacket(
    { linkType, name }: Source,
    at: number,
    stored: number,
    original: number,
    time?: number,
    dir?: Direction,
  ): void {
    const typed = linkType === LINK.kiss && stored > 0;
    const payload = this.bytes.subarray(typed ? at + 1 : at, at + stored);
    if (stored < original) {
      const frame = new BadFrame(`only ${stored} of ${original} bytes were captured`, payload);
      this.#batch.add(frame, name ?? `${typed ? this.bytes[at] >> 4 : 0}`, time, dir);
    } else if (typed) {
      this.#batch.addKiss(this.bytes[at], payload, name, time, dir);
    } else {
      this.#batch.addBytes(payload, name, time, dir);
    }
  }
}

/** Chunks that were read together follow each other in memory, and need no copying. */
function joined(rest: Uint8Array, chunk: Uint8Array): Uint8Array {
  if (rest.length === 0) return chunk;
  const adjacent = rest.buffer === chunk.buffer &&
    rest.byteOffset + rest.length === chunk.byteOffset;
  if (!adjacent) return concat([rest, chunk]);
  return new Uint8Array(rest.buffer, rest.byteOffset, rest.length + chunk.length);
}

function carriesAx25({ linkType }: Source): boolean {
  return linkType === LINK.ax25 || linkType === LINK.kiss;
}

function wrongLinkType({ linkType }: Source): AxError {
  return new AxError(`its link type is ${linkType}, not AX.25 (3) or AX.25 with KISS (202)`);
}

const FILE_HEADER = 24;
const PACKET_HEADER = 16;

/** Reads pcap, in either byte order and either resolution. */
export class PcapReader extends RecordReader {
  #source: Source | undefined;
  #ticksPerMillisecond = 1e3;

  protected override lengthOf(at: number): number {
    if (this.#source) return PACKET_HEADER + this.u32(at + 8);
    if (this.findByteOrder(at, PCAP_MICROSECONDS, PCAP_NANOSECONDS)) return FILE_HEADER;
    throw new AxError("it is not a pcap file");
  }

  protected override read(at: number, length: number): void {
    if (!this.#source) return this.#readFileHeader(at);
    const time = this.u32(at) * 1000 + this.u32(at + 4) / this.#ticksPerMillisecond;
    const stored = length - PACKET_HEADER;
    this.addPacket(this.#source, at + PACKET_HEADER, stored, this.u32(at + 12), time);
  }

  #readFileHeader(at: number): void {
    if (this.u32(at) === PCAP_NANOSECONDS) this.#ticksPerMillisecond = 1e6;
    this.#source = { linkType: this.u32(at + 20) & 0xffff, name: undefined };
    if (!carriesAx25(this.#source)) throw wrongLinkType(this.#source);
  }
}

interface Interface extends Source {
  readonly ticksPerSecond: number;
  /** Seconds to add to every time. */
  readonly timeOffset: number;
}

/** Reads pcapng. Each interface is a port, and those that do not carry AX.25 are passed over. */
export class PcapngReader extends RecordReader {
  #interfaces: Interface[] = [];
  #started = false;

  protected override lengthOf(at: number): number {
    if (this.u32(at) === BLOCK.section) {
      this.#started = this.findByteOrder(at + 8, PCAPNG_BYTE_ORDER);
    }
    if (!this.#started) throw new AxError("it is not a pcapng file");
    return this.u32(at + 4);
  }

  protected override read(at: number, length: number): void {
    const end = at + length - 4;
    if (this.u32(end) !== length) throw this.damaged(at, "a block's two lengths differ");
    const type = this.u32(at);
    if (type === BLOCK.section) this.#interfaces = [];
    else if (type === BLOCK.interface) this.#readInterface(at, end);
    else if (type === BLOCK.packet) this.#readPacket(at, end);
    else if (type === BLOCK.simplePacket) this.#readSimplePacket(at, end);
  }

  #readInterface(at: number, end: number): void {
    const index = this.#interfaces.length;
    if (index === MAX_INTERFACES) throw new AxError(`it has over ${MAX_INTERFACES} interfaces`);
    const linkType = this.u16(at + 8);
    const name = this.#option(OPTION.name, 1, at + 16, end);
    const resolution = this.#option(OPTION.resolution, 1, at + 16, end);
    const offset = this.#option(OPTION.timeOffset, 8, at + 16, end);
    const exponent = resolution ? this.bytes[resolution] : 6;
    const unnamed = linkType === LINK.kiss ? undefined : `${index}`;
    this.#interfaces.push({
      linkType,
      name: name
        ? portName(this.bytes.subarray(name, name + this.u16(name - 2)).filter(Boolean))
        : unnamed,
      ticksPerSecond: exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent,
      timeOffset: offset ? Number(this.view.getBigInt64(offset, this.littleEndian)) : 0,
    });
  }

  #readPacket(at: number, end: number): void {
    const data = at + 28;
    if (data > end || data + this.u32(at + 20) > end) {
      throw this.damaged(at, "a packet is longer than its block");
    }
    const source = this.#source(at, this.u32(at + 8));
    if (!source) return;
    const stored = this.u32(at + 20);
    const ticks = this.u32(at + 12) * 2 ** 32 + this.u32(at + 16);
    const time = ticks / (source.ticksPerSecond / 1000) + source.timeOffset * 1000;
    const flags = this.#option(OPTION.flags, 4, data + padded(stored), end);
    const dir = flags ? DIRECTIONS[this.u32(flags) & 3] : undefined;
    this.addPacket(source, data, stored, this.u32(at + 24), time, dir);
  }

  #readSimplePacket(at: number, end: number): void {
    const data = at + 12;
    if (data > end) throw this.damaged(at, "a packet is longer than its block");
    const source = this.#source(at, 0);
    const original = this.u32(at + 8);
    if (source) this.addPacket(source, data, Math.min(original, end - data), original);
  }

  #source(at: number, index: number): Interface | undefined {
    const source = this.#interfaces.at(index);
    if (!source) throw this.damaged(at, `a packet names interface ${index}, which is not there`);
    if (carriesAx25(source)) return source;
    if (!this.#interfaces.some(carriesAx25)) throw wrongLinkType(source);
    return undefined;
  }

  /** Where the value of an option of at least `least` bytes starts, among those from `at`. */
  #option(code: number, least: number, at: number, end: number): number | undefined {
    for (; at + 4 <= end && this.u16(at) !== 0; at += 4 + padded(this.u16(at + 2))) {
      const length = this.u16(at + 2);
      if (this.u16(at) === code && length >= least && at + 4 + length <= end) return at + 4;
    }
    return undefined;
  }
}

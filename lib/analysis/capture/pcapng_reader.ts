import { AxError } from "../../base/errors.ts";
import {
  BLOCK,
  DIRECTIONS,
  LINK,
  MAX_INTERFACES,
  OPTION,
  padded,
  PCAPNG_BYTE_ORDER,
} from "./pcap.ts";
import { portName } from "../../protocols/records/batch.ts";
import { carriesAx25, RecordReader, type Source, wrongLinkType } from "./record_reader.ts";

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

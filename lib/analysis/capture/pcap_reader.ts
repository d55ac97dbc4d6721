import { AxError } from "../../base/errors.ts";
import { PCAP_MICROSECONDS, PCAP_NANOSECONDS } from "./pcap.ts";
import { carriesAx25, RecordReader, type Source, wrongLinkType } from "./record_reader.ts";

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

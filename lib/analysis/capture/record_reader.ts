import { concat, NO_BYTES } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { BadFrame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import { LINK } from "./pcap.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";

const MAX_RECORD_LENGTH = 1 << 20;

/** Where the packets of a pcap file, or of one pcapng interface, come from. */
export interface Source {
  readonly linkType: number;
  readonly name: string | undefined;
}

/** The common part of pcap and pcapng: a file of records that each tell their own length. */
export abstract class RecordReader implements Reader {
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

export function carriesAx25({ linkType }: Source): boolean {
  return linkType === LINK.ax25 || linkType === LINK.kiss;
}

export function wrongLinkType({ linkType }: Source): AxError {
  return new AxError(`its link type is ${linkType}, not AX.25 (3) or AX.25 with KISS (202)`);
}

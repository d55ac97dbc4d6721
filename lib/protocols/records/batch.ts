import { NO_BYTES } from "../../base/bytes.ts";
import { printable } from "../../base/printable.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { ChannelDecoder } from "../../ax25/frame/channel_decoder.ts";
import { BadFrame } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import { KISS, KISS_CHANNELS, KissCommand } from "../../ax25/framing/kiss.ts";
import type { Packet } from "../../ax25/packet.ts";

/**
 * Reads one format from bytes, however they are cut into chunks, and puts what it finds in a
 * {@link Batch}. It throws an `AxError` only where nothing further can be read.
 */
export interface Reader {
  /** Packets may share memory with `chunk`, so it must not be changed afterwards. */
  push(chunk: Uint8Array): void;
  end(): void;
}

const MAX_PORTS = 256;
const MAX_PORT_NAME = 64;
/** The end of the year 9999. A later time means damaged input, and has no four-digit year. */
const LATEST_TIME = 253_402_300_799_999;
const CHANNEL_NAMES: readonly string[] = Array.from({ length: KISS_CHANNELS }, (_, n) => `${n}`);

/** A port's name from a file, made short and safe to print. */
export function portName(name: string | Uint8Array): string {
  return printable(name.slice(0, MAX_PORT_NAME));
}

/** Gathers the packets of a capture, and follows the links of each of its ports. */
export class Batch {
  #packets: Packet[] = [];
  readonly #decoders = new RecentMap<string, ChannelDecoder>(MAX_PORTS);

  /** Adds a frame that is decoded already. A port named by a number is that KISS channel. */
  add(frame: Packet["frame"], port: string = "0", time?: number, dir?: Direction): void {
    this.#push(frame, port, Math.max(0, CHANNEL_NAMES.indexOf(port)), time, dir);
  }

  addBad(problem: string, raw: Uint8Array = NO_BYTES): void {
    this.add(new BadFrame(problem, raw));
  }

  /** Adds the bytes of an AX.25 frame. */
  addBytes(bytes: Uint8Array, port: string = "0", time?: number, dir?: Direction): void {
    this.add(this.#decoderOf(port).decode(bytes), port, time, dir);
  }

  /** Adds a KISS frame. Without a name, its port is the channel's number. */
  addKiss(type: number, payload: Uint8Array, name?: string, time?: number, dir?: Direction): void {
    const channel = type >> 4;
    const port = name ?? CHANNEL_NAMES[channel];
    const frame = (type & 15) === KISS.data
      ? this.#decoderOf(port).decode(payload)
      : new KissCommand(type, payload);
    this.#push(frame, port, channel, time, dir);
  }

  /** Empties the batch. */
  take(): Packet[] {
    const packets = this.#packets;
    this.#packets = [];
    return packets;
  }

  #push(frame: Packet["frame"], port: string, channel: number, at?: number, dir?: Direction): void {
    // Formats that must have a time hold zero where it was not known.
    const time = at !== undefined && at > 0 && at <= LATEST_TIME ? at : undefined;
    this.#packets.push({ frame, port, channel, time, dir });
  }

  #decoderOf(port: string): ChannelDecoder {
    let decoder = this.#decoders.use(port);
    if (!decoder) this.#decoders.set(port, decoder = new ChannelDecoder());
    return decoder;
  }
}

import { ByteWriter } from "../../base/byte_writer.ts";

export const FEND = 0xc0;
export const FESC = 0xdb;
export const TFEND = 0xdc;
export const TFESC = 0xdd;

export const KISS_CHANNELS = 16;

/** The low four bits of a KISS type byte. The high four are the channel. */
export const KISS = {
  data: 0,
  txdelay: 1,
  persist: 2,
  slottime: 3,
  txtail: 4,
  duplex: 5,
  hardware: 6,
  /** In files from gr-satellites: when the next data frame was heard. */
  timestamp: 9,
  /** BPQ's: data after a tag, which the TNC echoes once the frame is sent. */
  ackmode: 12,
  /** BPQ's: asks a TNC on a shared line for what it has heard. */
  poll: 14,
} as const;

/** The length of ACKMODE's tag. */
export const TAG_LENGTH = 2;

export const KISS_CHECKSUMS = ["none", "bpq", "tncx", "smack", "flexnet"] as const;
export type KissChecksum = typeof KISS_CHECKSUMS[number];

/** An empty frame, which every receiver ignores. */
export const KISS_KEEP_ALIVE: Uint8Array = Uint8Array.of(FEND, FEND);

/** The whole type byte that takes a TNC out of KISS. */
export const KISS_EXIT = 0xff;

/** KISS counts time in steps of this many milliseconds. */
export const KISS_TIME_UNIT = 10;

/**
 * A KISS frame that is meant for the TNC or comes from it, and was never on the air.
 *
 * @internal
 */
export class KissCommand {
  constructor(
    /** The type byte: channel and command. */
    readonly type: number,
    readonly payload: Uint8Array,
  ) {}
}

/** Writes one KISS frame with both of its delimiters. */
export function writeKiss(out: ByteWriter, type: number, payload: Uint8Array): void {
  const buffer = out.reserve(2 * payload.length + 4);
  let at = out.length;
  buffer[at++] = FEND;
  // The type is escaped like the rest: data for channel 12 has the value of FEND.
  for (let i = -1; i < payload.length; i++) {
    const byte = i < 0 ? type : payload[i];
    if (byte === FEND || byte === FESC) {
      buffer[at++] = FESC;
      buffer[at++] = byte === FEND ? TFEND : TFESC;
    } else {
      buffer[at++] = byte;
    }
  }
  buffer[at++] = FEND;
  out.length = at;
}

export function encodeKiss(type: number, payload: Uint8Array): Uint8Array {
  const out = new ByteWriter(2 * payload.length + 4);
  writeKiss(out, type, payload);
  return out.take();
}

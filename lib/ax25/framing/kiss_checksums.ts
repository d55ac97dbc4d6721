import { concat } from "../../base/bytes.ts";
import { flexnetCrc, smackCrc } from "./crc.ts";
import { FEND, KISS, type KissChecksum, TAG_LENGTH } from "./kiss.ts";

/** A KISS frame without its delimiters and escapes. */
type KissFrame = readonly [type: number, payload: Uint8Array];

/** How a dialect of KISS protects its data. Commands pass as they are. */
export interface Checksum {
  seal(type: number, payload: Uint8Array): KissFrame;
  /** The frame as plain KISS has it, or nothing if its checksum is wrong. */
  open(type: number, payload: Uint8Array): KissFrame | undefined;
}

function xor(bytes: Uint8Array, start: number): number {
  return bytes.reduce((sum, byte) => sum ^ byte, start);
}

/** BPQ's exclusive-or. The TNC-X counts ACKMODE's tag in, and never sends FEND as a checksum. */
function bpq(isTncX: boolean): Checksum {
  const tagged = (type: number): boolean => (type & 15) === KISS.ackmode;
  const sumOf = (type: number, payload: Uint8Array): number =>
    xor(tagged(type) && !isTncX ? payload.subarray(TAG_LENGTH) : payload, type);
  const holdsData = (type: number, { length }: Uint8Array): boolean =>
    (type & 15) === KISS.data || tagged(type) && length > TAG_LENGTH + 1;
  const onLine = (sum: number): number => isTncX && sum === FEND ? FEND + 1 : sum;
  return {
    seal: (type, payload) =>
      holdsData(type, payload)
        ? [type, concat([payload, Uint8Array.of(onLine(sumOf(type, payload)))])]
        : [type, payload],
    open(type: number, payload: Uint8Array): KissFrame | undefined {
      if (!holdsData(type, payload)) return [type, payload];
      const data = payload.subarray(0, -1);
      const given = payload.at(-1);
      const sum = sumOf(type, data);
      return given === sum || given === onLine(sum) ? [type, data] : undefined;
    },
  };
}

/** A CRC that a flag in the type byte announces. A TNC sends none until it has been sent one. */
function flagged(flag: number, crc: typeof smackCrc, lowFirst: boolean): Checksum {
  const trailer = (type: number, data: Uint8Array): Uint8Array => {
    const sum = crc(data, crc(Uint8Array.of(type)));
    return lowFirst ? Uint8Array.of(sum, sum >> 8) : Uint8Array.of(sum >> 8, sum);
  };
  return {
    seal: (type, payload) =>
      (type & 15) === KISS.data
        ? [type | flag, concat([payload, trailer(type | flag, payload)])]
        : [type, payload],
    open(type: number, payload: Uint8Array): KissFrame | undefined {
      if ((type & (flag | 15)) !== flag) return [type, payload];
      const data = payload.subarray(0, -2);
      const holds = trailer(type, data).every((byte, i) => byte === payload[data.length + i]);
      return holds ? [type ^ flag, data] : undefined;
    },
  };
}

const unchanged = (type: number, payload: Uint8Array): KissFrame => [type, payload];

export const CHECKSUMS: Readonly<Record<KissChecksum, Checksum>> = {
  none: { seal: unchanged, open: unchanged },
  bpq: bpq(false),
  tncx: bpq(true),
  smack: flagged(0x80, smackCrc, true),
  flexnet: flagged(0x20, flexnetCrc, false),
};

import { concat } from "../../base/bytes.ts";
import type { Ip } from "./address.ts";
import { checksum, read16, read32, write16, write32, writeChecksum } from "./octets.ts";

export const PID_IP = 0xcc;
export const PROTOCOL = { icmp: 1, tcp: 6, udp: 17 } as const;
/** Every link must carry a datagram of this length whole (RFC 791). */
export const MIN_MTU = 68;

const BARE_HEADER = 20;
const [DONT_FRAGMENT, MORE_FRAGMENTS, OFFSET_BITS] = [0x4000, 0x2000, 0x1fff];
const [END_OF_OPTIONS, NO_OPERATION, COPIED_OPTION] = [0, 1, 0x80];
const FIRST_TTL = 64;

/** An IPv4 datagram. */
export interface Datagram {
  readonly src: Ip;
  readonly dest: Ip;
  readonly protocol: number;
  readonly ttl: number;
  readonly id: number;
  readonly dontFragment: boolean;
  readonly moreFragments: boolean;
  /** Where a fragment's data belongs, in bytes. */
  readonly offset: number;
  readonly headerLength: number;
  /** The length that the header claims. */
  readonly length: number;
  /** All of it that is there, without any padding. */
  readonly bytes: Uint8Array;
}

/** Reads a header forgivingly, as a monitor should. A router also asks {@link damageOf}. */
export function decodeDatagram(bytes: Uint8Array): Datagram | undefined {
  const [headerLength, length] = [4 * (bytes[0] & 15), read16(bytes, 2)];
  if (bytes[0] >> 4 !== 4 || headerLength < BARE_HEADER) return undefined;
  if (headerLength > Math.min(length, bytes.length)) return undefined;
  const flags = read16(bytes, 6);
  return {
    src: read32(bytes, 12),
    dest: read32(bytes, 16),
    protocol: bytes[9],
    ttl: bytes[8],
    id: read16(bytes, 4),
    dontFragment: (flags & DONT_FRAGMENT) !== 0,
    moreFragments: (flags & MORE_FRAGMENTS) !== 0,
    offset: 8 * (flags & OFFSET_BITS),
    headerLength,
    length,
    bytes: bytes.subarray(0, length),
  };
}

export function damageOf({ bytes, headerLength, length, offset }: Datagram): string | undefined {
  if (checksum(bytes.subarray(0, headerLength)) !== 0) return "bad header checksum";
  if (offset + length > 0xffff) return "fragment ends past 65535 bytes";
  return bytes.length < length ? `cut off after ${bytes.length} bytes` : undefined;
}

export function payloadOf({ bytes, headerLength }: Datagram): Uint8Array {
  return bytes.subarray(headerLength);
}

export function encodeDatagram(
  { src, dest, protocol, id }: Pick<Datagram, "src" | "dest" | "protocol" | "id">,
  payload: Uint8Array,
): Uint8Array {
  const header = new Uint8Array(BARE_HEADER);
  write16(header, 4, id);
  header.set([FIRST_TTL, protocol], 8);
  write32(header, 12, src);
  write32(header, 16, dest);
  return assemble(header, payload, 0);
}

/** The datagram one hop older. */
export function aged(datagram: Datagram): Datagram {
  const bytes = Uint8Array.from(datagram.bytes);
  const ttl = --bytes[8];
  writeChecksum(bytes.subarray(0, datagram.headerLength), 10);
  return { ...datagram, ttl, bytes };
}

/** The datagram in pieces of at most `mtu` bytes, which is at least {@link MIN_MTU}. */
export function fragments(datagram: Datagram, mtu: number): Uint8Array[] {
  const { bytes, headerLength, offset, moreFragments } = datagram;
  if (bytes.length <= mtu) return [bytes];
  const [payload, first] = [payloadOf(datagram), bytes.subarray(0, headerLength)];
  const later = withCopiedOptions(first);
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < payload.length;) {
    const header = at === 0 ? first : later;
    const end = Math.min(payload.length, at + (mtu - header.length & ~7));
    const more = moreFragments || end < payload.length ? MORE_FRAGMENTS : 0;
    pieces.push(assemble(header, payload.subarray(at, end), more | (offset + at) / 8));
    at = end;
  }
  return pieces;
}

function assemble(header: Uint8Array, payload: Uint8Array, flags: number): Uint8Array {
  const bytes = concat([header, payload]);
  bytes[0] = 0x40 | header.length / 4;
  write16(bytes, 2, bytes.length);
  write16(bytes, 6, flags);
  writeChecksum(bytes.subarray(0, header.length), 10);
  return bytes;
}

/** A header with only the options that belong in every fragment. */
function withCopiedOptions(header: Uint8Array): Uint8Array {
  const kept = [...header.subarray(0, BARE_HEADER)];
  for (let at = BARE_HEADER; at < header.length && header[at] !== END_OF_OPTIONS;) {
    const length = header[at] === NO_OPERATION ? 1 : Math.max(2, header[at + 1] ?? 0);
    if (header[at] & COPIED_OPTION) kept.push(...header.subarray(at, at + length));
    at += length;
  }
  while (kept.length % 4 !== 0) kept.push(END_OF_OPTIONS);
  return Uint8Array.from(kept);
}

import { concat } from "../../base/bytes.ts";
import type { Ip } from "./address.ts";

export const PID_IP = 0xcc;
export const PROTOCOL = { icmp: 1, tcp: 6, udp: 17 } as const;
/** Every link must carry a datagram of this length whole (RFC 791). */
export const MIN_MTU = 68;

const MIN_HEADER_LENGTH = 20;
const DONT_FRAGMENT = 0x4000;
const MORE_FRAGMENTS = 0x2000;
const OFFSET_BITS = 0x1fff;
export const END_OF_OPTIONS = 0;
export const NO_OPERATION = 1;
const COPIED_OPTION = 0x80;
const INITIAL_TTL = 64;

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
  /** The bytes that were received, without any padding. */
  readonly bytes: Uint8Array;
}

/** Reads a header forgivingly, as a monitor should. A router also asks {@link damageOf}. */
export function decodeDatagram(bytes: Uint8Array): Datagram | undefined {
  const headerLength = 4 * (bytes[0] & 15);
  const length = read16(bytes, 2);
  if (bytes[0] >> 4 !== 4 || headerLength < MIN_HEADER_LENGTH) return undefined;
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
  const header = new Uint8Array(MIN_HEADER_LENGTH);
  write16(header, 4, id);
  header.set([INITIAL_TTL, protocol], 8);
  write32(header, 12, src);
  write32(header, 16, dest);
  return assemble(header, payload, 0);
}

/** A copy for forwarding, with one less to live. */
export function withLowerTtl(datagram: Datagram): Datagram {
  const bytes = Uint8Array.from(datagram.bytes);
  const ttl = --bytes[8];
  writeChecksum(bytes.subarray(0, datagram.headerLength), 10);
  return { ...datagram, ttl, bytes };
}

/** The datagram in pieces of at most `mtu` bytes, which is at least {@link MIN_MTU}. */
export function fragments(datagram: Datagram, mtu: number): Uint8Array[] {
  const { bytes, headerLength, offset, moreFragments } = datagram;
  if (bytes.length <= mtu) return [bytes];
  const payload = payloadOf(datagram);
  const first = bytes.subarray(0, headerLength);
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
  const kept = [...header.subarray(0, MIN_HEADER_LENGTH)];
  for (let at = MIN_HEADER_LENGTH; at < header.length && header[at] !== END_OF_OPTIONS;) {
    const length = header[at] === NO_OPERATION ? 1 : Math.max(2, header[at + 1] ?? 0);
    if (header[at] & COPIED_OPTION) kept.push(...header.subarray(at, at + length));
    at += length;
  }
  while (kept.length % 4 !== 0) kept.push(END_OF_OPTIONS);
  return Uint8Array.from(kept);
}

/** Reads a number in network byte order. */
export function read16(bytes: Uint8Array, at: number): number {
  return bytes[at] << 8 | bytes[at + 1];
}

export function read32(bytes: Uint8Array, at: number): number {
  return read16(bytes, at) * 0x10000 + read16(bytes, at + 2);
}

export function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >>> 8;
  bytes[at + 1] = value;
}

export function write32(bytes: Uint8Array, at: number, value: number): void {
  write16(bytes, at, value >>> 16);
  write16(bytes, at + 2, value);
}

/** The checksum of RFC 1071. It is zero for bytes that include their correct checksum. */
function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < bytes.length; i++) sum += i & 1 ? bytes[i] : bytes[i] << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

/** Sets the checksum at `at` to that of all the bytes. */
export function writeChecksum(bytes: Uint8Array, at: number): void {
  write16(bytes, at, 0);
  write16(bytes, at, checksum(bytes));
}

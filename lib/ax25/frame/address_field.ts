import { Address } from "./address.ts";

/** Six shifted characters and the SSID byte. */
export const ADDRESS_LENGTH = 7;
/**
 * In an SSID byte: the C bit of source and destination, or a digipeater's has-been-repeated bit.
 */
export const HIGH_BIT = 0x80;
/** In an SSID byte: two spare bits, normally set. */
export const RESERVED_BITS = 0x60;
/** Set in the last byte of the address field, and in no other. */
export const END_BIT = 0x01;

export function writeAddress(into: Uint8Array, at: number, address: Address, high: boolean): void {
  for (let i = 0; i < 6; i++) into[at + i] = (address.call.charCodeAt(i) || 0x20) << 1;
  into[at + 6] = (high ? HIGH_BIT : 0) | RESERVED_BITS | address.ssid << 1;
}

// A channel has few stations, so most addresses are found in this table instead of being built.
const CACHE_BITS = 13;
const cachedKeys = new Int32Array(2 << CACHE_BITS);
const cached = new Array<Address | undefined>(1 << CACHE_BITS).fill(undefined);

/** The address at `at`, or nothing if one of its characters has the end bit. */
export function readAddress(bytes: Uint8Array, at: number): Address | undefined {
  const head = bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24;
  const tail = bytes[at + 4] | bytes[at + 5] << 8 | (bytes[at + 6] & 0x1e) << 16;
  if ((head | tail) & 0x01010101) return undefined;
  const slot = Math.imul(Math.imul(head, 0x85ebca6b) + tail, 0x9e3779b1) >>> 32 - CACHE_BITS;
  const known = cached[slot];
  if (known && cachedKeys[2 * slot] === head && cachedKeys[2 * slot + 1] === tail) return known;
  cachedKeys[2 * slot] = head;
  cachedKeys[2 * slot + 1] = tail;
  return cached[slot] = Address.lenient(readCall(bytes, at, 1), tail >> 17);
}

/** An address whose sender forgot to shift its characters, as some satellites do. */
export function readUnshiftedAddress(bytes: Uint8Array, at: number): Address | undefined {
  const call = readCall(bytes, at, 0);
  const address = Address.lenient(call, bytes[at + 6] >> 1 & 15);
  // An SSID byte that is printable suggests plain text that starts with capitals.
  const textFollows = bytes[at + 6] >= 0x20 && bytes[at + 6] < RESERVED_BITS;
  return address.legal && !textFollows ? address : undefined;
}

function readCall(bytes: Uint8Array, at: number, shift: number): string {
  let call = "";
  for (let i = 0; i < 6; i++) call += String.fromCharCode(bytes[at + i] >> shift);
  return call.replace(/ +$/, "");
}

import { Address } from "../../ax25/frame/address.ts";
import { readAddress, writeAddress } from "../../ax25/frame/address_field.ts";

export const PID_NETROM = 0xcf;
export const ALIAS_LENGTH = 6;
/** The longest info field that every peer accepts. */
export const MAX_PACKET = 256;
/** The first byte of a broadcast and of a routing information frame. No callsign starts with it. */
export const SIGNATURE = 0xff;

/** What stands for a call that is not shifted text. */
const UNREADABLE = Address.lenient("?");

/** The call at `at`, legal or not. */
export function readCall(bytes: Uint8Array, at: number): Address {
  return readAddress(bytes, at) ?? UNREADABLE;
}

export function writeCall(into: Uint8Array, at: number, call: Address): void {
  writeAddress(into, at, call, false);
}

/** An alias without its padding, and with `?` for what is not printable ASCII. */
export function readAlias(bytes: Uint8Array, at: number, length: number = ALIAS_LENGTH): string {
  let alias = "";
  for (let i = at; i < at + Math.min(length, ALIAS_LENGTH) && bytes[i] !== 0; i++) {
    alias += bytes[i] < 0x20 || bytes[i] > 0x7e ? "?" : String.fromCharCode(bytes[i]);
  }
  return alias.trim();
}

export function writeAlias(into: Uint8Array, at: number, alias: string): void {
  for (let i = 0; i < ALIAS_LENGTH; i++) into[at + i] = alias.charCodeAt(i) || 0x20;
}

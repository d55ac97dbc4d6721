import { concat } from "../../base/bytes.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { MAX_PACKET, readCall, writeCall } from "./fields.ts";
import { HEADER_LENGTH } from "./packet.ts";

/** Each node on the way adds its call and a countdown byte. */
const RECORD_LENGTH = 8;
/** Set in the countdown of the destination, where the packet turns back. */
const DESTINATION_FLAG = 0x80;

/** Whether a packet is of the extension that gathers the calls of the nodes that it passes. */
export function recordsRoute(bytes: Uint8Array): boolean {
  return (bytes[19] & 0x0f) === 0 && bytes[15] === 0 && bytes[16] === 1 &&
    bytes.length >= HEADER_LENGTH + RECORD_LENGTH;
}

/** The calls so far, with a star on that of the far end. */
export function recordedRoute(bytes: Uint8Array): string[] {
  const calls: string[] = [];
  for (let at = HEADER_LENGTH; at + RECORD_LENGTH <= bytes.length; at += RECORD_LENGTH) {
    calls.push(`${readCall(bytes, at)}${bytes[at + 7] & DESTINATION_FLAG ? "*" : ""}`);
  }
  return calls;
}

/** A copy with one more call, if there is room for it. */
export function withRecord(bytes: Uint8Array, call: Address, turns: boolean): Uint8Array {
  const left = (bytes[bytes.length - 1] & ~DESTINATION_FLAG) - 1;
  if (left <= 0 || bytes.length + RECORD_LENGTH > MAX_PACKET) return bytes.slice();
  const item = new Uint8Array(RECORD_LENGTH);
  writeCall(item, 0, call);
  item[7] = left | (turns ? DESTINATION_FLAG : 0);
  return concat([bytes, item]);
}

import { toBytes } from "../../base/bytes.ts";

/** The room for a callsign, in a header or a via list. */
export const CALL_LENGTH = 10;

const decoder = new TextDecoder();

/** The text before the first NUL. AGWPE leaves garbage after it. */
export function readText(field: Uint8Array): string {
  const end = field.indexOf(0);
  return decoder.decode(end < 0 ? field : field.subarray(0, end));
}

/** Puts a callsign into zeroed bytes, cut so that a NUL always follows it. */
export function writeCall(bytes: Uint8Array, at: number, call: string): void {
  bytes.set(toBytes(call).subarray(0, CALL_LENGTH - 1), at);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

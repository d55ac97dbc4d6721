import { Buffer } from "node:buffer";

/** One character for each byte. `TextDecoder` would give Windows-1252 under this name. */
export function fromLatin1(bytes: Uint8Array | readonly number[]): string {
  return Buffer.from(bytes).toString("latin1");
}

export function toLatin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

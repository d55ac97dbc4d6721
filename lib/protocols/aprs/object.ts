import { trimmed } from "./excerpt.ts";
import { NAME_WIDTH } from "./message.ts";
import type { Draft } from "./packet.ts";
import { readPosition, readTimedPosition } from "./position.ts";

const LIVE_OBJECT = 0x2a;
const LIVE_ITEM = 0x21;
const KILLED = 0x5f;
const SHORTEST_ITEM_NAME = 3;

/** Reads `;`, a padded name, its state, a timestamp and a position. */
export function readObject(packet: Draft, bytes: Uint8Array): void {
  const mark = 1 + NAME_WIDTH;
  if (!readName(packet, bytes, mark, LIVE_OBJECT)) {
    packet.warning = "the name is not nine characters and * or _";
    return;
  }
  readTimedPosition(packet, bytes, mark + 1);
}

/** Reads `)`, a name, its state and a position. */
export function readItem(packet: Draft, bytes: Uint8Array): void {
  for (let mark = 1 + SHORTEST_ITEM_NAME; mark <= 1 + NAME_WIDTH; mark++) {
    if (readName(packet, bytes, mark, LIVE_ITEM)) return readPosition(packet, bytes, mark + 1);
  }
  packet.warning = "the name is not three to nine characters and ! or _";
}

function readName(packet: Draft, bytes: Uint8Array, mark: number, live: number): boolean {
  if (mark >= bytes.length || bytes[mark] !== live && bytes[mark] !== KILLED) return false;
  packet.name = trimmed(bytes, 1, mark);
  packet.killed = bytes[mark] === KILLED;
  return true;
}

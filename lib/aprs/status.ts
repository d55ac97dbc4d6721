import { middleOfLocator, place } from "./coordinates.ts";
import { spells, textAt, ZERO } from "./fields.ts";
import type { AprsPacket } from "./packet.ts";
import { TIMESTAMP_LENGTH, timestampAt } from "./timestamp.ts";

/** APRSIS32 leaves out the space before its DX reports. */
const LOCATOR_AND_SYMBOL = /^([A-R]{2}\d\d(?:[A-Xa-x]{2})?)([/\\\dA-Z][!-~])(?= |$|DX:)/;
const BEAM = /^\^[\dA-Z][1-9:-K]$/;
const LOCATOR_BEACON = /^\[([A-R]{2}\d\d(?:[A-X]{2})?)\]/i;

/** Reads `>`, perhaps a timestamp or a locator, the text, and perhaps a beam heading. */
export function readStatus(packet: AprsPacket, bytes: Uint8Array): void {
  if (spells(bytes, TIMESTAMP_LENGTH, "z")) packet.timestamp = timestampAt(bytes, 1);
  let text = textAt(bytes, packet.timestamp ? 1 + TIMESTAMP_LENGTH : 1);
  const located = packet.timestamp ? null : LOCATOR_AND_SYMBOL.exec(text);
  // A bare six-character locator would pass for four characters, an overlay and a symbol.
  if (located && !middleOfLocator(located[0].trim())) {
    readLocator(packet, located[1]);
    packet.symbol = located[2];
    text = text.slice(located[0].length);
  }
  const beam = text.slice(-3);
  if (BEAM.test(beam)) {
    const power = 10 * (beam.charCodeAt(2) - ZERO) ** 2;
    packet.antenna = { power, direction: 10 * parseInt(beam[1], 36) || 360 };
    text = text.slice(0, -3);
  }
  packet.text = text.trim();
}

/** Reads `[IO91SX]` and a comment, and says whether that is what the text is. */
export function readLocatorBeacon(packet: AprsPacket, text: string): boolean {
  const located = LOCATOR_BEACON.exec(text);
  if (!located) return false;
  readLocator(packet, located[1]);
  packet.comment = text.slice(located[0].length).trim() || undefined;
  return true;
}

function readLocator(packet: AprsPacket, locator: string): void {
  const middle = middleOfLocator(locator);
  if (!middle) return;
  place(packet, middle.latitude, middle.longitude);
  packet.format = "locator";
  packet.locator = locator;
}

import { middleOfLocator, setPosition } from "./coordinates.ts";
import { decimalAt, hasTextAt, textAt, trimmed, ZERO } from "./fields.ts";
import type { ParsedPacket } from "./packet.ts";
import { TIMESTAMP_LENGTH, timestampAt } from "./timestamp.ts";

/** APRSIS32 leaves out the space before its DX reports. */
const LOCATOR_AND_SYMBOL = /^([A-R]{2}\d\d(?:[A-Xa-x]{2})?)([/\\\dA-Z][!-~])(?= |$|DX:)/;
const BEAM = /^\^[\dA-Z][1-9:-K]$/;
const LOCATOR_BEACON = /^\[([A-R]{2}\d\d(?:[A-X]{2})?)\]/i;

/** Reads `>`, perhaps a timestamp or a locator, the text, and perhaps a beam heading. */
export function readStatus(packet: ParsedPacket, bytes: Uint8Array): void {
  if (hasTextAt(bytes, TIMESTAMP_LENGTH, "z")) packet.timestamp = timestampAt(bytes, 1);
  let from = packet.timestamp ? 1 + TIMESTAMP_LENGTH : 1;
  let to = bytes.length;
  const located = !packet.timestamp && decimalAt(bytes, 3, 2) >= 0 &&
    LOCATOR_AND_SYMBOL.exec(textAt(bytes, 1));
  // A bare six-character locator would pass for four characters, an overlay and a symbol.
  if (located && !middleOfLocator(located[0])) {
    readLocator(packet, located[1]);
    packet.symbol = located[2];
    from += located[0].length;
  }
  const beam = to - 3 >= from && hasTextAt(bytes, to - 3, "^") ? textAt(bytes, to - 3) : "";
  if (beam && BEAM.test(beam)) {
    const power = 10 * (beam.charCodeAt(2) - ZERO) ** 2;
    packet.antenna = { power, direction: 10 * parseInt(beam[1], 36) || 360 };
    to -= 3;
  }
  packet.text = trimmed(bytes, from, to);
}

/** Reads `[IO91SX]` and a comment, and says whether that is what the text is. */
export function readLocatorBeacon(packet: ParsedPacket, text: string): boolean {
  const located = LOCATOR_BEACON.exec(text);
  if (!located) return false;
  readLocator(packet, located[1]);
  packet.comment = text.slice(located[0].length).trim() || undefined;
  return true;
}

function readLocator(packet: ParsedPacket, locator: string): void {
  const middle = middleOfLocator(locator);
  if (!middle) return;
  setPosition(packet, middle.latitude, middle.longitude);
  packet.format = "locator";
  packet.locator = locator;
}

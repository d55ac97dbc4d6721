import assert from "node:assert/strict";
import type { Modulo } from "../../../lib/ax25/frame/control.ts";
import { decodeFrame } from "../../../lib/ax25/frame/decode.ts";
import { Frame } from "../../../lib/ax25/frame/frame.ts";

/** The address fields of a command from N0CALL-2 to N0CALL-1, and of its response. */
export const COMMAND = "9C 60 86 82 98 98 E2 9C 60 86 82 98 98 65";
export const RESPONSE = "9C 60 86 82 98 98 64 9C 60 86 82 98 98 E3";

/** N0CALL>TEST:Hi */
export const HI = "A8 8A A6 A8 40 40 E0 9C 60 86 82 98 98 61 03 F0 48 69";

export function hex(digits: string) {
  return Uint8Array.fromHex(digits.replaceAll(" ", ""));
}

/** The frame that these bytes must be. */
export function frameOf(digits: string, modulo?: Modulo) {
  const frame = decodeFrame(hex(digits), modulo);
  assert(frame instanceof Frame, `${digits} is no frame`);
  return frame;
}

import {
  ADDRESS_LENGTH,
  END_BIT,
  HIGH_BIT,
  RESERVED_BITS,
  writeAddress,
} from "../../ax25/frame/address_field.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { NewHop } from "./path_rules.ts";

const PATH_START = 2 * ADDRESS_LENGTH;

/**
 * A frame with another path. Its bytes are spliced and not encoded afresh, so that spare bits, old
 * C bits and a control field that we may have misread all go on as they came.
 */
export function withPath(frame: Frame, path: readonly NewHop[]): Frame {
  const old = encodeFrame(frame);
  const body = old.subarray(PATH_START + frame.via.length * ADDRESS_LENGTH);
  const raw = new Uint8Array(PATH_START + path.length * ADDRESS_LENGTH + body.length);
  raw.set(old.subarray(0, PATH_START));
  let at = PATH_START;
  for (const { address, repeated, origin } of path) {
    const last = at + ADDRESS_LENGTH - 1;
    if (origin === undefined) {
      writeAddress(raw, at, address, repeated);
    } else {
      const from = PATH_START + origin * ADDRESS_LENGTH;
      raw.set(old.subarray(from, from + ADDRESS_LENGTH), at);
      raw[last] = raw[last] & RESERVED_BITS | address.ssid << 1 | (repeated ? HIGH_BIT : 0);
    }
    at = last + 1;
  }
  raw[at - 1] |= END_BIT;
  raw.set(body, at);
  const via = path.map(({ address, repeated }) => ({ address, repeated }));
  return new Frame({ ...frame, via, raw });
}

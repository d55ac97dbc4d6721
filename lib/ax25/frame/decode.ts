import { hexByte, NO_BYTES } from "../../base/bytes.ts";
import type { Address } from "./address.ts";
import {
  ADDRESS_LENGTH,
  END_BIT,
  HIGH_BIT,
  readAddress,
  readUnshiftedAddress,
} from "./address_field.ts";
import {
  type FrameType,
  hasPidField,
  mayCarryInfo,
  type Modulo,
  POLL_FINAL,
  S_TYPES,
  U_CODES,
  type UType,
} from "./control.ts";
import { BadFrame, Frame, MAX_FRAME_LENGTH } from "./frame.ts";
import { type Hop, MAX_HOPS } from "./path.ts";

/** Says how to read the control field, which starts at `at`, of an I or S frame. */
export interface ModuloSource {
  moduloOf(src: Address, dest: Address, bytes: Uint8Array, at: number): Modulo;
}

const TWO_ADDRESSES = 2 * ADDRESS_LENGTH;
const NO_HOPS: readonly Hop[] = [];

const TYPE_OF_CONTROL: readonly FrameType[] = Array.from({ length: 256 }, (_, control) => {
  if ((control & 1) === 0) return "I";
  if ((control & 2) === 0) return S_TYPES[control >> 2 & 3];
  const types = Object.keys(U_CODES) as UType[];
  return types.find((type) => U_CODES[type] === (control & ~POLL_FINAL)) ?? "U";
});

/**
 * Reads a frame, without flags or FCS. It never throws: a frame that is odd but readable has a
 * `warning`, and anything else is a `BadFrame`. The result shares memory with `bytes`.
 *
 * ```ts
 * import { BadFrame, decodeFrame, Frame } from "@ax25/ax";
 *
 * const frame = decodeFrame(Uint8Array.fromHex("a88aa6a84040e09c60868298986103f04869"));
 * if (frame instanceof Frame) console.log(`${frame}`); // N0CALL>TEST:Hi
 * if (frame instanceof BadFrame) console.log(frame.error);
 * ```
 *
 * @param modulo The modulus of the frame's link, which the frame itself does not tell.
 */
export function decodeFrame(bytes: Uint8Array, modulo: Modulo = 8): Frame | BadFrame {
  return readFrame(bytes, modulo);
}

/** As {@link decodeFrame}, for a reader that follows links. */
export function readFrame(bytes: Uint8Array, modulo: Modulo | ModuloSource): Frame | BadFrame {
  const length = bytes.length;
  if (length > MAX_FRAME_LENGTH) {
    return new BadFrame(`frame is longer than ${MAX_FRAME_LENGTH} bytes`, bytes);
  }
  if (length < TWO_ADDRESSES) return badAddressField(bytes);

  let dest = readAddress(bytes, 0);
  let src = readAddress(bytes, ADDRESS_LENGTH);
  let via = NO_HOPS;
  let at = TWO_ADDRESSES;
  let warning: string | undefined;
  if (!dest || !src || bytes[ADDRESS_LENGTH - 1] & END_BIT) {
    dest = readUnshiftedAddress(bytes, 0);
    src = readUnshiftedAddress(bytes, ADDRESS_LENGTH);
    if (!dest || !src) return badAddressField(bytes);
    warning = "callsigns are not shifted";
  } else {
    let legal = dest.legal && src.legal;
    if (!(bytes[at - 1] & END_BIT)) {
      const hops: Hop[] = [];
      do {
        const room = hops.length < MAX_HOPS && at + ADDRESS_LENGTH <= length;
        const address = room ? readAddress(bytes, at) : undefined;
        if (!address) return badAddressField(bytes);
        at += ADDRESS_LENGTH;
        hops.push({ address, repeated: bytes[at - 1] >= HIGH_BIT });
        legal &&= address.legal;
      } while (!(bytes[at - 1] & END_BIT));
      via = hops;
    }
    if (!legal) warning = "a callsign is not legal";
  }
  if (at === length) return new BadFrame("no control field follows the addresses", bytes);

  const control = bytes[at];
  const type = TYPE_OF_CONTROL[control];
  let pf = (control & POLL_FINAL) !== 0;
  let ns: number | undefined;
  let nr: number | undefined;
  let extended = false;
  if ((control & 3) !== 3) {
    extended =
      (typeof modulo === "number" ? modulo : modulo.moduloOf(src, dest, bytes, at)) === 128;
    if (extended) {
      if (++at === length) return new BadFrame("modulo-128 control field is cut off", bytes);
      pf = (bytes[at] & 1) === 1;
      if (type !== "I" && control > 0x0f) warning ??= "reserved control bits are set";
    }
    nr = extended ? bytes[at] >> 1 : control >> 5;
    if (type === "I") ns = extended ? control >> 1 : control >> 1 & 7;
  }
  at++;

  let pid: number | undefined;
  if (hasPidField(type)) {
    if (at < length) pid = bytes[at++];
    else warning ??= "the PID is missing";
  } else if (type === "U") {
    warning ??= `unknown control field 0x${hexByte(control)}`;
  } else if (at < length && !mayCarryInfo(type)) {
    warning ??= `${type} should have no info field`;
  }

  const command = bytes[ADDRESS_LENGTH - 1] >= HIGH_BIT;
  const response = bytes[TWO_ADDRESSES - 1] >= HIGH_BIT;
  return new Frame({
    src,
    dest,
    via,
    type,
    cr: command === response ? "legacy" : command ? "command" : "response",
    pf,
    modulo: extended ? 128 : 8,
    ns,
    nr,
    pid,
    info: at < length ? bytes.subarray(at) : NO_BYTES,
    warning,
    raw: bytes,
  });
}

function badAddressField(bytes: Uint8Array): BadFrame {
  if (bytes.length === 0) return new BadFrame("frame is empty", bytes);
  const length = bytes.findIndex((byte) => (byte & END_BIT) !== 0) + 1 || bytes.length;
  return new BadFrame(
    length > TWO_ADDRESSES + MAX_HOPS * ADDRESS_LENGTH
      ? `address field has more than ${MAX_HOPS} digipeaters`
      : `address field ends after ${length} byte${length === 1 ? "" : "s"}`,
    bytes,
  );
}

import { UsageError } from "../../base/errors.ts";
import { Address } from "./address.ts";
import { ADDRESS_LENGTH, END_BIT, HIGH_BIT, RESERVED_BITS, writeAddress } from "./address_field.ts";
import { isSType, POLL_FINAL, S_TYPES, U_CODES } from "./control.ts";
import { type Frame, MAX_FRAME_LENGTH } from "./frame.ts";
import { checkHopCount } from "./path.ts";

/**
 * A frame's bytes, without flags or FCS. A decoded frame gives back exactly the bytes that it came
 * from. One with no form on the air, such as a line from APRS-IS, throws a `UsageError`.
 *
 * ```ts
 * import { createFrame, encodeFrame } from "@ax25/ax";
 *
 * encodeFrame(createFrame({ src: "N0CALL", dest: "TEST", info: "Hi" })).length; // 18
 * ```
 */
export function encodeFrame(frame: Frame): Uint8Array {
  if (frame.raw) return frame.raw;
  const { via, cr, pid, info } = frame;
  checkSize(frame);
  const bytes = new Uint8Array(encodedLength(frame));
  writeAddress(bytes, 0, Address.parse(frame.dest), cr === "command");
  writeAddress(bytes, ADDRESS_LENGTH, Address.parse(frame.src), cr === "response");
  let at = 2 * ADDRESS_LENGTH;
  for (const hop of via) {
    writeAddress(bytes, at, Address.parse(hop.address), hop.repeated);
    at += ADDRESS_LENGTH;
  }
  bytes[at - 1] |= END_BIT;
  for (const byte of controlField(frame)) bytes[at++] = byte;
  if (pid !== undefined) bytes[at++] = pid;
  bytes.set(info, at);
  return bytes;
}

/** Throws a `UsageError` if a frame has too many digipeaters or bytes. */
export function checkSize(frame: Frame): void {
  checkHopCount(frame.via.length);
  const length = encodedLength(frame);
  if (length > MAX_FRAME_LENGTH) {
    throw new UsageError(`a frame has at most ${MAX_FRAME_LENGTH} bytes, not ${length}`);
  }
}

export function encodedLength({ via, modulo, pid, info }: Frame): number {
  return (2 + via.length) * ADDRESS_LENGTH + (modulo === 128 ? 2 : 1) +
    (pid === undefined ? 0 : 1) + info.length;
}

/** Whether a frame's fields alone give back its bytes, with no spare bit or oddity lost. */
export function isRegular({ raw, warning, via }: Frame): boolean {
  if (!raw) return true;
  if (warning || raw[ADDRESS_LENGTH - 1] & raw[2 * ADDRESS_LENGTH - 1] & HIGH_BIT) return false;
  for (let count = 1; count <= 2 + via.length; count++) {
    if (~raw[count * ADDRESS_LENGTH - 1] & RESERVED_BITS) return false;
  }
  return true;
}

function controlField({ type, modulo, pf, ns = 0, nr = 0 }: Frame): number[] {
  if (type === "U") throw new UsageError("a frame of unknown type has no control field to send");
  if (type !== "I" && !isSType(type)) return [U_CODES[type] | (pf ? POLL_FINAL : 0)];
  const code = type === "I" ? ns << 1 : S_TYPES.indexOf(type) << 2 | 1;
  return modulo === 128 ? [code, nr << 1 | Number(pf)] : [nr << 5 | (pf ? POLL_FINAL : 0) | code];
}

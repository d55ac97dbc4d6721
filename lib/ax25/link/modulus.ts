import type { Modulo } from "../frame/control.ts";
import { decodeFrame } from "../frame/decode.ts";
import { Frame } from "../frame/frame.ts";
import type { LinkParts } from "./parts.ts";
import { assumedTerms } from "./terms.ts";

/** The modulus that a SABM or SABME asks for. */
export function moduloOf(call: Frame): Modulo {
  return call.type === "SABM" ? 8 : 128;
}

/** Reads a frame in a link's modulus, which the port can only guess. Gives nothing if it does not fit. */
export function inModulus(frame: Frame, modulo: Modulo): Frame | undefined {
  if (frame.nr === undefined) return frame;
  const read = frame.modulo !== modulo && frame.raw ? decodeFrame(frame.raw, modulo) : frame;
  return read instanceof Frame && !read.warning ? read : undefined;
}

/** Gives a link the terms that hold in a modulus before any XID. */
export function setModulo(parts: LinkParts, modulo: Modulo): void {
  parts.terms = assumedTerms(modulo, parts.settings);
  parts.out.modulo = modulo;
}

/**
 * Whether an I frame read as modulo 8 has, for a PID, the second control byte of a modulo-128 link
 * on which nothing of ours has arrived.
 */
export function isExtended({ modulo, pid }: Frame): boolean {
  return modulo === 8 && pid !== undefined && pid <= 1;
}

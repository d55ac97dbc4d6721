import { RecentMap } from "../../base/recent_map.ts";
import type { Address } from "./address.ts";
import { ADDRESS_LENGTH, RESERVED_BITS } from "./address_field.ts";
import { type Modulo, PID_SEGMENT, PID_TEXT } from "./control.ts";
import { type ModuloSource, readFrame } from "./decode.ts";
import { type BadFrame, Frame } from "./frame.ts";

const MAX_LINKS = 4096;
/** Linux clears one of the source's reserved bits on a modulo-128 link, and leaves this one. */
const LINUX_EXTENDED = 0x20;
const SREJ = 0x0d;
const COMMON_PIDS: ReadonlySet<number> = new Set([PID_TEXT, PID_SEGMENT, 0xcc, 0xcd, 0xcf]);

/** Decodes the frames of one channel in order, following its links to tell their modulus. */
export class ChannelDecoder implements ModuloSource {
  /** What the latest unanswered SABM or SABME of each pair of stations asked for. */
  readonly #requested = new RecentMap<string, Modulo>(MAX_LINKS);
  readonly #established = new RecentMap<string, Modulo>(MAX_LINKS);
  /** Until a modulo-128 link is seen, frames that look like modulo 8 skip the look-up. */
  #anyExtended = false;

  decode(bytes: Uint8Array): Frame | BadFrame {
    const frame = readFrame(bytes, this);
    if (frame instanceof Frame && frame.nr === undefined && frame.type !== "UI") this.follow(frame);
    return frame;
  }

  /** Learns from a frame that was not decoded here, such as one of our own. */
  follow({ type, src, dest }: Frame): void {
    if (type === "SABM" || type === "SABME") {
      this.#requested.set(pair(src, dest), type === "SABM" ? 8 : 128);
      this.#anyExtended ||= type === "SABME";
    } else if (type === "UA" || type === "DM" || type === "FRMR") {
      const key = pair(src, dest);
      const requested = this.#requested.get(key);
      this.#requested.delete(key);
      if (type === "UA" && requested) this.#established.set(key, requested);
      else if (type === "DM") this.#established.delete(key);
    }
  }

  moduloOf(src: Address, dest: Address, bytes: Uint8Array, at: number): Modulo {
    const guess = guessModulo(bytes, at);
    if (guess === 8 && !this.#anyExtended) return 8;
    const key = pair(src, dest);
    // A request with no answer heard counts too: the called station may be out of our range.
    const known = this.#requested.get(key) ?? this.#established.get(key);
    const proven = provenModulo(bytes, at);
    if (proven && proven !== known) {
      this.#requested.delete(key);
      this.#established.set(key, proven);
      this.#anyExtended ||= proven === 128;
    }
    return proven ?? known ?? guess;
  }
}

function pair(one: Address, other: Address): string {
  const a = one.toString();
  const b = other.toString();
  return a < b ? `${a}>${b}` : `${b}>${a}`;
}

/** The length of RR, RNR and REJ proves their modulus. SREJ may have more bytes in either. */
function provenModulo(bytes: Uint8Array, at: number): Modulo | undefined {
  const control = bytes[at];
  const length = bytes.length - at;
  if (length === 1) return 8;
  return length === 2 && control & 1 && control < SREJ ? 128 : undefined;
}

function guessModulo(bytes: Uint8Array, at: number): Modulo {
  const length = bytes.length - at;
  if (length === 1) return 8;
  if ((bytes[2 * ADDRESS_LENGTH - 1] & RESERVED_BITS) === LINUX_EXTENDED) return 128;
  if (bytes[at] & 1) return bytes[at] <= SREJ ? 128 : 8;
  // Of the common payloads, only text starts with 0xF0. A first segment would announce 112 more.
  if (bytes[at + 2] === PID_TEXT) return bytes[at + 1] === PID_TEXT ? 8 : 128;
  return bytes[at + 2] === PID_SEGMENT && !COMMON_PIDS.has(bytes[at + 1]) ? 128 : 8;
}

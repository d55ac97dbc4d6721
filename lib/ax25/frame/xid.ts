import type { Modulo } from "./control.ts";

/** The parameters of an XID frame (v2.2 section 4.3.3.7). One that is absent keeps its value. */
export interface Xid {
  duplex?: boolean;
  rej?: boolean;
  srej?: boolean;
  multiSrej?: boolean;
  segmenter?: boolean;
  modulo?: Modulo;
  /** N1: the longest info field that the sender takes, in bytes. */
  paclen?: number;
  /** k: how many unacknowledged frames the sender takes. */
  window?: number;
  /** In milliseconds. */
  t1?: number;
  /** N2. */
  retries?: number;
  /** Whether the bit fields come last byte first, as from LinBPQ, and not as from Dire Wolf. */
  reversed?: boolean;
}

const FORMAT = 0x82;
const GROUP = 0x80;
const HEADER_LENGTH = 4;
const ID = { classes: 2, options: 3, paclen: 6, window: 8, t1: 9, retries: 10 } as const;

// Bit fields, as big-endian numbers in Dire Wolf's byte order.
const BALANCED = 0x0100;
const HALF_DUPLEX = 0x2000;
const FULL_DUPLEX = 0x4000;
const REJ = 0x020000;
const SREJ = 0x040000;
const MODULO_8 = 0x000400;
const MODULO_128 = 0x000800;
const MULTI_SREJ = 0x000020;
const SEGMENTER = 0x000040;
/** Extended address, TEST, 16-bit FCS and synchronous. */
const ALWAYS = 0x80a002;

/** What a parameter of no length stands for. The window's default depends on the modulus. */
const DEFAULTS = { paclen: 256, t1: 3000, retries: 10 } as const;

/** Reads the info field of an XID frame, or gives nothing if it is malformed. */
export function decodeXid(info: Uint8Array): Xid | undefined {
  const xid: Xid = {};
  if (info.length === 0) return xid;
  const end = HEADER_LENGTH + (info[2] << 8 | info[3]);
  if (info[0] !== FORMAT || info[1] !== GROUP || end > info.length) return undefined;
  for (let at = HEADER_LENGTH; at < end; at += 2 + info[at + 1]) {
    if (at + 2 > end || at + 2 + info[at + 1] > end) return undefined;
    readParameter(xid, info[at], info.subarray(at + 2, at + 2 + info[at + 1]));
  }
  return xid;
}

function readParameter(xid: Xid, id: number, value: Uint8Array): void {
  if (value.length > 4) return;
  const number = value.length > 0 ? bigEndian(value) : undefined;
  switch (id) {
    case ID.classes:
      // Either order may come, and the other byte is always zero.
      xid.duplex = value.some((byte) => byte << 8 & FULL_DUPLEX);
      break;
    case ID.options: {
      if (value.length !== 3 && value.length !== 0) break;
      const reversed = value[0] < 0x80 && value[2] >= 0x80;
      const bits = reversed ? bigEndian(value.toReversed()) : number ?? SREJ | MODULO_128;
      xid.rej = (bits & REJ) !== 0;
      xid.srej = (bits & SREJ) !== 0;
      xid.multiSrej = (bits & MULTI_SREJ) !== 0;
      xid.segmenter = (bits & SEGMENTER) !== 0;
      if (bits & (MODULO_8 | MODULO_128)) xid.modulo = bits & MODULO_128 ? 128 : 8;
      xid.reversed = reversed;
      break;
    }
    case ID.paclen:
      xid.paclen = number === undefined ? DEFAULTS.paclen : Math.floor(number / 8);
      break;
    case ID.window:
      xid.window = number ?? (xid.modulo === 8 ? 4 : 32);
      break;
    case ID.t1:
      xid.t1 = number ?? DEFAULTS.t1;
      break;
    case ID.retries:
      xid.retries = number ?? DEFAULTS.retries;
  }
}

/** The info field of an XID frame. The options are written only if `modulo` is given. */
export function encodeXid(xid: Xid): Uint8Array {
  const body: number[] = [];
  const add = (id: number, length: number, value?: number, reversed?: boolean): void => {
    if (value === undefined) return;
    const capped = Math.min(value, 256 ** length - 1);
    const lowFirst = Array.from({ length }, (_, i) => capped >> 8 * i & 0xff);
    body.push(id, length, ...reversed ? lowFirst : lowFirst.reverse());
  };
  if (xid.duplex !== undefined) {
    add(ID.classes, 2, BALANCED | (xid.duplex ? FULL_DUPLEX : HALF_DUPLEX), xid.reversed);
  }
  if (xid.modulo !== undefined) {
    const options = ALWAYS | (xid.modulo === 128 ? MODULO_128 : MODULO_8) | (xid.rej ? REJ : 0) |
      (xid.srej ? SREJ : 0) | (xid.multiSrej ? MULTI_SREJ : 0) | (xid.segmenter ? SEGMENTER : 0);
    add(ID.options, 3, options, xid.reversed);
  }
  add(ID.paclen, 2, xid.paclen && 8 * xid.paclen);
  add(ID.window, 1, xid.window);
  add(ID.t1, 2, xid.t1);
  add(ID.retries, 1, xid.retries);
  return Uint8Array.of(FORMAT, GROUP, 0, body.length, ...body);
}

function bigEndian(bytes: Uint8Array): number {
  return bytes.reduce((number, byte) => number * 256 + byte, 0);
}

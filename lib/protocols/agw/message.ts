import { NO_BYTES } from "../../base/bytes.ts";
import { CALL_LENGTH, readText, viewOf, writeCall } from "./fields.ts";

/** The usual TCP port of an engine. */
export const AGW_PORT = 8000;
export const HEADER_LENGTH = 36;

const AT = { port: 0, kind: 4, pid: 6, from: 8, to: 18, length: 28 } as const;

/** One message of the AGWPE TCP API, in either direction. */
export interface AgwMessage {
  /** A letter, whose case matters. */
  readonly kind: string;
  /** The radio port, from 0. */
  readonly port: number;
  readonly pid: number;
  /** The callsigns as they were spelt: unchecked, perhaps empty, and not safe to print. */
  readonly from: string;
  readonly to: string;
  readonly data: Uint8Array;
}

/** A message in which what is left out is zero or empty. */
export type AgwMessageFields = Pick<AgwMessage, "kind"> & Partial<AgwMessage>;

export function encodeMessage(message: AgwMessageFields): Uint8Array {
  const { kind, port = 0, pid = 0, from = "", to = "", data = NO_BYTES } = message;
  const bytes = new Uint8Array(HEADER_LENGTH + data.length);
  bytes[AT.port] = port;
  bytes[AT.kind] = kind.charCodeAt(0);
  bytes[AT.pid] = pid;
  writeCall(bytes, AT.from, from);
  writeCall(bytes, AT.to, to);
  viewOf(bytes).setUint32(AT.length, data.length, true);
  bytes.set(data, HEADER_LENGTH);
  return bytes;
}

/** How much data the header at the start of `bytes` announces. */
export function dataLength(bytes: Uint8Array): number {
  return viewOf(bytes).getUint32(AT.length, true);
}

/** Reads exactly one whole message. Its data is a view of `bytes`. */
export function decodeMessage(bytes: Uint8Array): AgwMessage {
  return {
    kind: String.fromCharCode(bytes[AT.kind]),
    port: bytes[AT.port],
    pid: bytes[AT.pid],
    from: readText(bytes.subarray(AT.from, AT.from + CALL_LENGTH)),
    to: readText(bytes.subarray(AT.to, AT.to + CALL_LENGTH)),
    data: bytes.subarray(HEADER_LENGTH),
  };
}

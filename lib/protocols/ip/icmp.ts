import { concat } from "../../base/bytes.ts";
import type { Ip } from "./address.ts";
import {
  type Datagram,
  encodeDatagram,
  payloadOf,
  PROTOCOL,
  write16,
  writeChecksum,
} from "./datagram.ts";

/** The type and code of each error that a router reports. */
const ERRORS = {
  "no-route": [3, 0],
  "no-answer": [3, 1],
  "too-big": [3, 4],
  "expired": [11, 0],
} as const;

export type IcmpError = keyof typeof ERRORS;

/** The types of echo and timestamp requests and replies. */
export const ICMP_QUERIES: readonly number[] = [0, 8, 13, 14];

export const ICMP_HEADER = 8;
/** How much of the failed datagram's data goes back, which is enough to find its socket. */
const QUOTED_LENGTH = 8;

/** No error is sent about an ICMP error or a later fragment (RFC 1122 section 3.2.2). */
export function maySendError(datagram: Datagram): boolean {
  if (datagram.offset > 0) return false;
  return datagram.protocol !== PROTOCOL.icmp || ICMP_QUERIES.includes(payloadOf(datagram)[0]);
}

/** The datagram that reports the error to the sender of `failed`. */
export function encodeIcmpError(
  error: IcmpError,
  failed: Datagram,
  src: Ip,
  mtu: number = 0,
): Uint8Array {
  const quote = failed.bytes.subarray(0, failed.headerLength + QUOTED_LENGTH);
  const message = concat([new Uint8Array(ICMP_HEADER), quote]);
  message.set(ERRORS[error]);
  write16(message, 6, mtu);
  writeChecksum(message, 2);
  return encodeDatagram({ src, dest: failed.src, protocol: PROTOCOL.icmp, id: failed.id }, message);
}

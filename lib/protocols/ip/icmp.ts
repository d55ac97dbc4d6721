import { concat } from "../../base/bytes.ts";
import type { Ip } from "./address.ts";
import { type Datagram, encodeDatagram, payloadOf, PROTOCOL } from "./datagram.ts";
import { write16, writeChecksum } from "./octets.ts";

/** The type and code of each error that a router reports. */
const ERRORS = {
  "no-route": [3, 0],
  "no-answer": [3, 1],
  "too-big": [3, 4],
  "expired": [11, 0],
} as const;

export type IcmpError = keyof typeof ERRORS;

/** Echo and timestamp, asked and answered. */
export const ICMP_QUERIES: readonly number[] = [0, 8, 13, 14];

const ICMP_HEADER = 8;
/** How much of the failed datagram's data goes back, which is enough to find its socket. */
const QUOTED = 8;

/** Errors about errors would never end (RFC 1122 section 3.2.2). */
export function deservesError(datagram: Datagram): boolean {
  if (datagram.offset > 0) return false;
  return datagram.protocol !== PROTOCOL.icmp || ICMP_QUERIES.includes(payloadOf(datagram)[0]);
}

/** The datagram that tells the sender of `failed` what became of it. */
export function encodeIcmpError(
  error: IcmpError,
  failed: Datagram,
  src: Ip,
  mtu: number = 0,
): Uint8Array {
  const quote = failed.bytes.subarray(0, failed.headerLength + QUOTED);
  const message = concat([new Uint8Array(ICMP_HEADER), quote]);
  message.set(ERRORS[error]);
  write16(message, 6, mtu);
  writeChecksum(message, 2);
  return encodeDatagram({ src, dest: failed.src, protocol: PROTOCOL.icmp, id: failed.id }, message);
}

import { Address } from "../../ax25/frame/address.ts";
import { ADDRESS_LENGTH, readAddress, writeAddress } from "../../ax25/frame/address_field.ts";
import type { Ip } from "./address.ts";
import { read16, read32, write16, write32 } from "./octets.ts";

export const PID_ARP = 0xcd;
/** Where requests are sent. */
export const QST: Address = Address.parse("QST");

const LENGTH = 30;
const HARDWARE_AX25 = 3;
/** IP goes by its PID, but some stacks write its Ethernet type. */
const IP_TYPES = [0x00cc, 0x0800];
const [SENDER, TARGET] = [8, 19];

/** A question about who has an IP address, or its answer. */
interface Arp {
  readonly type: "request" | "reply";
  readonly senderCall: Address;
  readonly senderIp: Ip;
  /** Absent from a request. */
  readonly targetCall?: Address;
  readonly targetIp: Ip;
}

export function decodeArp(bytes: Uint8Array): Arp | undefined {
  if (bytes.length < LENGTH || read16(bytes, 0) !== HARDWARE_AX25) return undefined;
  if (!IP_TYPES.includes(read16(bytes, 2)) || bytes[4] !== ADDRESS_LENGTH || bytes[5] !== 4) {
    return undefined;
  }
  const [operation, senderCall] = [read16(bytes, 6), readAddress(bytes, SENDER)];
  if (!senderCall || operation !== 1 && operation !== 2) return undefined;
  return {
    type: operation === 1 ? "request" : "reply",
    senderCall,
    senderIp: read32(bytes, SENDER + ADDRESS_LENGTH),
    targetCall: operation === 1 ? undefined : readAddress(bytes, TARGET),
    targetIp: read32(bytes, TARGET + ADDRESS_LENGTH),
  };
}

export function encodeArp({ type, senderCall, senderIp, targetCall, targetIp }: Arp): Uint8Array {
  const bytes = new Uint8Array(LENGTH);
  write16(bytes, 0, HARDWARE_AX25);
  write16(bytes, 2, IP_TYPES[0]);
  bytes.set([ADDRESS_LENGTH, 4], 4);
  write16(bytes, 6, type === "request" ? 1 : 2);
  writeAddress(bytes, SENDER, senderCall, false);
  write32(bytes, SENDER + ADDRESS_LENGTH, senderIp);
  if (targetCall) writeAddress(bytes, TARGET, targetCall, false);
  write32(bytes, TARGET + ADDRESS_LENGTH, targetIp);
  return bytes;
}

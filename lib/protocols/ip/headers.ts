import { formatIp } from "./address.ts";
import {
  damageOf,
  decodeDatagram,
  END_OF_OPTIONS,
  NO_OPERATION,
  payloadOf,
  PROTOCOL,
  read16,
  read32,
} from "./datagram.ts";
import { ICMP_HEADER, ICMP_QUERIES } from "./icmp.ts";

export interface IcmpHeader {
  readonly type: number;
  readonly code: number;
  readonly id?: number;
  readonly seq?: number;
  readonly mtu?: number;
}

interface UdpHeader {
  readonly srcPort: number;
  readonly destPort: number;
  readonly dataLength: number;
}

export interface TcpHeader extends UdpHeader {
  readonly flags: readonly string[];
  readonly seq: number;
  readonly ack?: number;
  readonly window: number;
  readonly mss?: number;
}

/** The headers of a datagram, as a monitor shows them. */
export interface IpHeaders {
  readonly src: string;
  readonly dest: string;
  readonly protocol: number;
  readonly ttl: number;
  readonly id: number;
  readonly length: number;
  readonly dontFragment?: true;
  readonly moreFragments?: true;
  readonly offset?: number;
  readonly icmp?: IcmpHeader;
  readonly udp?: UdpHeader;
  readonly tcp?: TcpHeader;
  readonly warning?: string;
}

const TCP_FLAGS = ["FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"];
const UDP_HEADER = 8;
const TCP_HEADER = 20;
const MSS_OPTION = 2;

export function readHeaders(bytes: Uint8Array): IpHeaders | undefined {
  const datagram = decodeDatagram(bytes);
  if (!datagram) return undefined;
  const { protocol, ttl, id, length, offset, headerLength } = datagram;
  // Only the first fragment has the next header.
  const next = offset === 0 ? protocol : undefined;
  const payload = payloadOf(datagram);
  return {
    src: formatIp(datagram.src),
    dest: formatIp(datagram.dest),
    protocol,
    ttl,
    id,
    length,
    dontFragment: datagram.dontFragment || undefined,
    moreFragments: datagram.moreFragments || undefined,
    offset: offset || undefined,
    icmp: next === PROTOCOL.icmp ? readIcmp(payload) : undefined,
    udp: next === PROTOCOL.udp ? readUdp(payload) : undefined,
    tcp: next === PROTOCOL.tcp ? readTcp(payload, length - headerLength) : undefined,
    warning: damageOf(datagram),
  };
}

function readIcmp(bytes: Uint8Array): IcmpHeader | undefined {
  if (bytes.length < ICMP_HEADER) return undefined;
  const [type, code] = bytes;
  const last = read16(bytes, 6);
  if (ICMP_QUERIES.includes(type)) return { type, code, id: read16(bytes, 4), seq: last };
  return type === 3 && code === 4 ? { type, code, mtu: last } : { type, code };
}

function readUdp(bytes: Uint8Array): UdpHeader | undefined {
  const dataLength = read16(bytes, 4) - UDP_HEADER;
  if (bytes.length < UDP_HEADER || dataLength < 0) return undefined;
  return { srcPort: read16(bytes, 0), destPort: read16(bytes, 2), dataLength };
}

function readTcp(bytes: Uint8Array, length: number): TcpHeader | undefined {
  const headerLength = 4 * (bytes[12] >> 4);
  if (headerLength < TCP_HEADER || bytes.length < headerLength) return undefined;
  const flags = TCP_FLAGS.filter((_, bit) => bytes[13] >> bit & 1);
  return {
    srcPort: read16(bytes, 0),
    destPort: read16(bytes, 2),
    flags,
    seq: read32(bytes, 4),
    ack: flags.includes("ACK") ? read32(bytes, 8) : undefined,
    window: read16(bytes, 14),
    mss: readMss(bytes.subarray(TCP_HEADER, headerLength)),
    dataLength: length - headerLength,
  };
}

function readMss(options: Uint8Array): number | undefined {
  for (let at = 0; at + 4 <= options.length && options[at] !== END_OF_OPTIONS;) {
    if (options[at] === MSS_OPTION) return read16(options, at + 2);
    at += options[at] === NO_OPERATION ? 1 : Math.max(2, options[at + 1]);
  }
  return undefined;
}

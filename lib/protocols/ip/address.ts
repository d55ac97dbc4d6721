import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";

/** An IPv4 address, as an unsigned number. */
export type Ip = number;

/** An address, and how many of its leading bits name its network. */
export interface Prefix {
  readonly ip: Ip;
  readonly length: number;
}

export function parseIp(text: string): Ip {
  const parts = text.trim().split(".");
  // Some programs read a leading zero as octal, so it has no safe meaning.
  if (parts.length === 4 && parts.every((part) => /^(0|[1-9]\d*)$/.test(part) && +part < 256)) {
    return parts.reduce((ip, part) => ip * 256 + Number(part), 0);
  }
  throw new UsageError(`"${printable(text)}" is not an IPv4 address such as 44.128.0.1`);
}

/** Reads `44.128.0.0/24`. An address alone has the length 32. */
export function parsePrefix(text: string): Prefix {
  const [address, ...rest] = text.trim().split("/");
  const ip = parseIp(address);
  const length = rest.length > 0 ? rest.join("/") : "32";
  if (/^\d+$/.test(length) && Number(length) <= 32) return { ip, length: Number(length) };
  throw new UsageError(`"${printable(text)}" needs a length from 0 to 32 after its slash`);
}

export function formatIp(ip: Ip): string {
  return `${ip >>> 24}.${ip >>> 16 & 255}.${ip >>> 8 & 255}.${ip & 255}`;
}

export function formatPrefix({ ip, length }: Prefix): string {
  return `${formatIp(ip)}/${length}`;
}

export function maskOf({ length }: Prefix): Ip {
  return 2 ** 32 - 2 ** (32 - length);
}

export function networkOf(prefix: Prefix): Prefix {
  return { ip: (prefix.ip & maskOf(prefix)) >>> 0, length: prefix.length };
}

export function contains(prefix: Prefix, ip: Ip): boolean {
  return ((prefix.ip ^ ip) & maskOf(prefix)) === 0;
}

/** Whether an address can be one host's: not loopback, multicast or the broadcast of `network`. */
export function isHost(ip: Ip, network?: Prefix): boolean {
  const first = ip >>> 24;
  if (first === 0 || first === 127 || first >= 224) return false;
  if (!network || network.length > 30 || !contains(network, ip)) return true;
  const hostBits = ~maskOf(network);
  return (ip & hostBits) !== 0 && (ip & hostBits) !== hostBits;
}

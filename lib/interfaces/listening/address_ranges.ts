import { BlockList, isIP } from "node:net";
import { UsageError } from "../../core/errors.ts";
import { printable } from "../../core/printable.ts";

/** Checks an address or a range such as `192.168.1.0/24`, and gives it with its prefix length. */
export function parseRange(text: string): string {
  const [, address = "", length] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text.trim()) ?? [];
  const bits = isIP(address) === 4 ? 32 : 128;
  if (isIP(address) && Number(length ?? bits) <= bits) return `${address}/${length ?? bits}`;
  throw new UsageError(`"${printable(text)}" is not an address or a range such as 192.168.1.0/24`);
}

/** A test for whether an IP address lies in any of the ranges that {@link parseRange} gave. */
export function inRanges(ranges: readonly string[]): (address: string) => boolean {
  // The families are kept apart, or ::/0 would take in all of IPv4.
  const lists = { ipv4: new BlockList(), ipv6: new BlockList() };
  for (const [address, length] of ranges.map((range) => range.split("/"))) {
    lists[familyOf(address)].addSubnet(address, Number(length), familyOf(address));
  }
  return (written) => {
    const address = plainAddress(written);
    return isIP(address) !== 0 && lists[familyOf(address)].check(address, familyOf(address));
  };
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(plainAddress(host));
}

/** An address without its zone, or the prefix that an IPv6 socket gives an IPv4 client. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)|%.*/gi, "");
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIP(address) === 4 ? "ipv4" : "ipv6";
}

// Separate from address_ranges.ts, because node:net is slow to load and most commands never listen.
import { BlockList, isIP } from "node:net";
import { plainAddress } from "./address_ranges.ts";

/** A test for whether an IP address lies in any of the ranges that `parseRange` gave. */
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

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIP(address) === 4 ? "ipv4" : "ipv6";
}

import { IP_REGEX, IPV4_REGEX } from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";

/** Checks an address or a range such as `192.168.1.0/24`, and gives it with its prefix length. */
export function parseRange(text: string): string {
  const [, address = "", length] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text.trim()) ?? [];
  const bits = IPV4_REGEX.test(address) ? 32 : 128;
  if (IP_REGEX.test(address) && Number(length ?? bits) <= bits) {
    return `${address}/${length ?? bits}`;
  }
  throw new UsageError(`"${printable(text)}" is not an address or a range such as 192.168.1.0/24`);
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(plainAddress(host));
}

/** An address without its zone, or the prefix that an IPv6 socket gives an IPv4 client. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)|%.*/gi, "");
}

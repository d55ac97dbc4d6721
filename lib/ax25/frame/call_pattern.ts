import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { wildcard } from "../../base/wildcard.ts";
import type { Address } from "./address.ts";

/** Checks a callsign in which `*` and `?` may stand, and gives it in upper case. */
export function parseCallPattern(text: string): string {
  const pattern = text.trim().toUpperCase();
  if (/^[A-Z\d*?]{1,6}(-(1[0-5]|\d|[\d?]?[*?]))?$/.test(pattern)) return pattern;
  throw new UsageError(`"${printable(text)}" is not a callsign, or a pattern such as N0*`);
}

/** A test for whether an address fits any of the patterns. One without an SSID fits all of them. */
export function callMatcher(patterns: readonly string[]): (address: Address) => boolean {
  const tests = patterns.map((pattern) => {
    const fits = wildcard(pattern);
    return pattern.includes("-")
      ? ({ call, ssid }: Address): boolean => fits(`${call}-${ssid}`)
      : ({ call }: Address): boolean => fits(call);
  });
  return (address) => tests.some((fits) => fits(address));
}

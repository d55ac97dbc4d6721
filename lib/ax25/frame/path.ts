import { UsageError } from "../../base/errors.ts";
import { Address, type AddressLike } from "./address.ts";

export const MAX_HOPS = 8;

/** One digipeater of a frame's path. */
export interface Hop {
  /** The digipeater's address. */
  readonly address: Address;
  /** Whether this digipeater has sent the frame on. */
  readonly repeated: boolean;
}

/** Digipeaters in order, or `"N0DIG*,WIDE2-1"`. A star marks a used hop and all before it. */
export type PathLike = string | readonly (AddressLike | Hop)[];

/** Reads a path, and throws a `UsageError` if AX.25 does not allow it. */
export function parsePath(path: PathLike): readonly Hop[] {
  const items = typeof path === "string" ? path.split(/[\s,]+/).filter(Boolean) : path;
  checkHopCount(items.length);
  const lastStar = items.findLastIndex((item) => typeof item === "string" && item.endsWith("*"));
  return items.map((item, index): Hop => {
    if (typeof item !== "string" && !(item instanceof Address)) {
      return { address: Address.parse(item.address), repeated: item.repeated };
    }
    const name = typeof item === "string" ? item.replace(/\*$/, "") : item;
    return { address: Address.parse(name), repeated: index <= lastStar };
  });
}

/** The hops of a path as a log spells it, whether or not AX.25 allows its names and its length. */
export function lenientPath(names: readonly string[]): Hop[] {
  const lastStar = names.findLastIndex((name) => name.endsWith("*"));
  return names.map((name, index) => ({
    address: Address.lenient(name.replace(/\*$/, "")),
    repeated: index <= lastStar,
  }));
}

/** A digipeater's address, with a star if it has been used. */
export function formatHop({ address, repeated }: Hop): string {
  return repeated ? `${address}*` : address.toString();
}

export function checkHopCount(count: number): void {
  if (count > MAX_HOPS) {
    throw new UsageError(`a path has at most ${MAX_HOPS} digipeaters, not ${count}`);
  }
}

import { SPACE, textAt } from "./fields.ts";

/**
 * Text that is left where it stands in the info field, perhaps in several parts. Most is only
 * copied to the output, and making strings of it would cost as much as all the decoding.
 */
export class Excerpt {
  constructor(
    readonly bytes: Uint8Array,
    readonly from: number,
    readonly to: number,
    readonly next?: Excerpt,
  ) {}

  toString(): string {
    return textAt(this.bytes, this.from, this.to) + (this.next ?? "");
  }

  toJSON(): string {
    return this.toString();
  }
}

/** The text between two places without the spaces around it, or nothing if that leaves none. */
export function trimmed(
  bytes: Uint8Array,
  from: number,
  to: number = bytes.length,
): Excerpt | undefined {
  while (from < to && bytes[from] === SPACE) from++;
  while (from < to && bytes[to - 1] === SPACE) to--;
  return from < to ? new Excerpt(bytes, from, to) : undefined;
}

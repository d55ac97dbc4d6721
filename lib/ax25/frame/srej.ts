import type { Modulo } from "./control.ts";

/** The further frames that a multi-SREJ asks for in its info field, with ranges written out. */
export function decodeSrejList(info: Uint8Array, modulo: Modulo): number[] {
  if (modulo === 8) return [...new Set(Array.from(info, (byte) => byte >> 5))];
  const numbers = new Set<number>();
  for (let i = 0; i < info.length; i++) {
    let number = info[i] >> 1;
    // Two odd bytes in a row are the ends of a range.
    const last = info[i] & info[i + 1] & 1 ? info[++i] >> 1 : number;
    for (; number !== last; number = (number + 1) % modulo) numbers.add(number);
    numbers.add(last);
  }
  return [...numbers];
}

/** Lists every number, because Dire Wolf resends only the two ends of a range. */
export function encodeSrejList(numbers: readonly number[], modulo: Modulo): Uint8Array {
  return Uint8Array.from(numbers, (number) => number << (modulo === 8 ? 5 : 1));
}

import type { Packet } from "@ax25/ax";
import { createFrame, type FrameOptions } from "@ax25/ax";

export const START = Date.UTC(2026, 0, 1, 12);

/**
 * Frames a second apart, from lines such as `> I 0 0 P Hello`. `>` is from N0CALL to N0BBS, the
 * numbers are N(S) and N(R), and `P` or `F` sets that bit.
 */
export function log(...lines: string[]): Packet[] {
  return lines.map((line, i) => {
    const [, way, type, numbers, bit, info] = /^([<>]) (\w+)((?: \d+)*)(?: ([PF])\b)? ?(.*)$/s.exec(
      line,
    )!;
    const [nr, ns] = numbers.split(" ").filter(Boolean).map(Number).reverse();
    const [src, dest] = way === ">" ? ["N0CALL", "N0BBS"] : ["N0BBS", "N0CALL"];
    const cr = bit === "P" ? "command" : undefined;
    const options = { src, dest, type, ns, nr, cr, pf: bit !== undefined, info } as FrameOptions;
    return packetOf(options, START + 1000 * i);
  });
}

export function packetOf(options: FrameOptions, time?: number, port = "0"): Packet {
  return { frame: createFrame(options), port, channel: 0, time, dir: undefined };
}

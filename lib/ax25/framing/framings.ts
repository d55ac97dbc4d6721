import { axtcpFraming, linbpqFraming } from "./axtcp.ts";
import { bareFraming, bpqEtherFraming, fcsFraming } from "./datagrams.ts";
import type { Framing } from "./framing.ts";
import { nrsFraming } from "./nrs.ts";

/** The framings besides KISS, which has channels and commands as well as frames. */
export const FRAMINGS = {
  ax25: bareFraming,
  fcs: fcsFraming,
  axtcp: axtcpFraming,
  linbpq: linbpqFraming,
  nrs: nrsFraming,
  ether: bpqEtherFraming,
} as const satisfies Record<string, Framing>;

export type FramingName = "kiss" | keyof typeof FRAMINGS;

export const FRAMING_NAMES = ["kiss", ...Object.keys(FRAMINGS)] as readonly FramingName[];

/** The names of the protocol identifiers of v2.2 section 3.4, and of a few more in use. */
export const PID_NAMES: ReadonlyMap<number, string> = new Map([
  [0x01, "X.25"],
  [0x06, "VJ-compressed"],
  [0x07, "VJ-uncompressed"],
  [0x08, "Segment"],
  [0xbb, "PACSAT-file"],
  [0xbd, "PACSAT-directory"],
  [0xc3, "TEXNET"],
  [0xc4, "LQP"],
  [0xca, "AppleTalk"],
  [0xcb, "AppleTalk-ARP"],
  [0xcc, "IP"],
  [0xcd, "ARP"],
  [0xce, "FlexNet"],
  [0xcf, "NET/ROM"],
  [0xf0, "Text"],
]);

/** Supervisory types, in the order of their codes. */
export const S_TYPES = ["RR", "RNR", "REJ", "SREJ"] as const;

/** The control byte of each unnumbered type, with P/F clear. */
export const U_CODES = {
  SABM: 0x2f,
  SABME: 0x6f,
  DISC: 0x43,
  UA: 0x63,
  DM: 0x0f,
  FRMR: 0x87,
  UI: 0x03,
  XID: 0xaf,
  TEST: 0xe3,
} as const;

/** The P/F bit of a one-byte control field. */
export const POLL_FINAL = 0x10;

/** @internal */
export type SType = typeof S_TYPES[number];
/** @internal */
export type UType = keyof typeof U_CODES;

/** A frame's type. `U` is an unnumbered frame that AX.25 does not define. */
export type FrameType = "I" | SType | UType | "U";

export const FRAME_TYPES: readonly FrameType[] = [
  "I",
  ...S_TYPES,
  ...Object.keys(U_CODES) as UType[],
  "U",
];

/** The range of a link's sequence numbers. */
export type Modulo = 8 | 128;

/** What the two C bits say. They are equal in `legacy` frames, from before AX.25 v2.0. */
export type CommandResponse = "command" | "response" | "legacy";

/** The protocol identifier of plain text. */
export const PID_TEXT = 0xf0;
/** The protocol identifier of a piece of a longer payload. */
export const PID_SEGMENT = 0x08;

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

export function isSType(type: FrameType): type is SType {
  return type === "RR" || type === "RNR" || type === "REJ" || type === "SREJ";
}

export function hasPidField(type: FrameType): boolean {
  return type === "I" || type === "UI";
}

export function mayCarryInfo(type: FrameType): boolean {
  return hasPidField(type) || type === "SREJ" || type === "XID" || type === "TEST" ||
    type === "FRMR";
}

/** The only role that AX.25 gives a type, for those that have just one. */
export function fixedRole(type: FrameType): "command" | "response" | undefined {
  if (type === "I" || type === "SABM" || type === "SABME" || type === "DISC") return "command";
  return type === "UA" || type === "DM" || type === "FRMR" ? "response" : undefined;
}

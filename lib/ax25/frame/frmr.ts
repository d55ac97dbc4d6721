/** The reasons for a frame reject, in the order of their bits W, X, Y and Z. */
const REASONS = ["unknown-control", "info-not-allowed", "info-too-long", "bad-nr"] as const;

/** The info field of a FRMR frame (v2.0 section 2.3.4.3.3). */
export interface Frmr {
  /** The control field of the rejected frame; in modulo 128, its first byte is the high one. */
  control: number;
  /** Whether the rejected frame was a response. */
  response: boolean;
  /** V(S) and V(R) of the station that rejects. */
  vs: number;
  vr: number;
  reasons: (typeof REASONS[number])[];
}

/** Reads the three bytes of modulo 8 or the five of modulo 128; gives nothing for other lengths. */
export function decodeFrmr(info: Uint8Array): Frmr | undefined {
  const reasons = REASONS.filter((_, bit) => info[info.length - 1] >> bit & 1);
  if (info.length === 3) {
    const [control, state] = info;
    return { control, response: (state & 0x10) !== 0, vs: state >> 1 & 7, vr: state >> 5, reasons };
  }
  if (info.length !== 5) return undefined;
  const control = info[0] << 8 | info[1];
  return { control, response: (info[3] & 1) !== 0, vs: info[2] >> 1, vr: info[3] >> 1, reasons };
}

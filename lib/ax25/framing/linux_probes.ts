// Linux's mkiss driver sends its first data frame with a SMACK checksum and its second with a
// FlexNet one, to see whether the TNC answers in kind. Plain KISS reads them as channels 8 and 2.
import { CHECKSUMS } from "./kiss_checksums.ts";

/** In the order in which Linux sends them. */
export const LINUX_PROBES = [
  { type: 0x80, checksum: CHECKSUMS.smack },
  { type: 0x20, checksum: CHECKSUMS.flexnet },
] as const;

export const LINUX_PROBE_ADVICE = "Linux's kissattach probes for checksums by sending its first " +
  "two frames as SMACK (type 0x80) and FlexNet (type 0x20); " +
  'turn that off with "kissparms -c 1 -p PORT" after kissattach';

/** The frame without its checksum, if it is the probe that Linux sends in that position. */
export function openProbe(
  position: number,
  type: number,
  payload: Uint8Array,
): Uint8Array | undefined {
  const probe = LINUX_PROBES.at(position);
  return probe?.type === type ? probe.checksum.open(type, payload)?.[1] : undefined;
}

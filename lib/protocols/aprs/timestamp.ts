import { decimalAt, SLASH } from "./fields.ts";
import type { AprsTimestamp } from "./packet.ts";

export const TIMESTAMP_LENGTH = 7;
export const BAD_TIMESTAMP = "the timestamp is not valid";

/** Reads `DDHHMMz`, `DDHHMM/` or `HHMMSSh`. */
export function timestampAt(bytes: Uint8Array, at: number): AprsTimestamp | undefined {
  const digits = decimalAt(bytes, at, 6);
  if (digits < 0 || at + TIMESTAMP_LENGTH > bytes.length) return undefined;
  const first = digits / 10_000 | 0;
  const second = (digits / 100 | 0) % 100;
  const third = digits % 100;
  const kind = bytes[at + 6];
  if (kind === 0x68) {
    if (first > 23 || second > 59 || third > 59) return undefined;
    return { hour: first, minute: second, second: third };
  }
  if (first < 1 || first > 31 || second > 23 || third > 59) return undefined;
  if (kind === SLASH) return { day: first, hour: second, minute: third, local: true };
  return kind === 0x7a ? { day: first, hour: second, minute: third } : undefined;
}

/** Reads the `MMDDHHMM` of a weather report without a position. */
export function dateAt(bytes: Uint8Array, at: number): AprsTimestamp | undefined {
  const [month, day, hour, minute] = [0, 2, 4, 6].map((skip) => decimalAt(bytes, at + skip, 2));
  const valid = month >= 1 && month <= 12 && day >= 1 && day <= 31 &&
    hour >= 0 && hour <= 23 && minute >= 0 && minute <= 59;
  return valid ? { month, day, hour, minute } : undefined;
}

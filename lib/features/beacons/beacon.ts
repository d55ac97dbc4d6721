import { readAtMost } from "../../base/bytes.ts";
import { formatDuration, parseDuration } from "../../base/duration.ts";
import { AxError, fileError, UsageError } from "../../base/errors.ts";
import { unescapeBytes } from "../../base/printable.ts";
import { decodeText } from "../../base/text_encoding.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";

const MIN_INTERVAL_MS = 30_000;
/** Far more than any beacon needs, even if every byte is escaped. */
const MAX_SOURCE_LENGTH = 16 * 1024;

/** Reads the time between beacons, and refuses one that would crowd the channel. */
export function parseInterval(text: string): number {
  const interval = parseDuration(text);
  if (interval >= MIN_INTERVAL_MS) return interval;
  throw new UsageError(
    `a beacon every ${formatDuration(interval)} would crowd the channel: the least is ${
      formatDuration(MIN_INTERVAL_MS)
    }, and 10m or more is usual`,
  );
}

/** A beacon's bytes from a stream, such as standard input. */
export async function readBeacon(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const bytes = await readAtMost(stream, MAX_SOURCE_LENGTH);
  if (!bytes) throw new AxError("the text is far too long for a beacon");
  return bytes;
}

export async function readBeaconFile(path: string): Promise<Uint8Array> {
  try {
    return await readBeacon((await Deno.open(path)).readable);
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/**
 * The info field for a beacon. Typed text may hold `<0xNN>` escapes. Plain text loses its
 * byte-order mark and the blank lines at its end, and its other line ends become CR; other data
 * stays as it is.
 */
export function beaconInfo(
  source: string | Uint8Array,
  pid: number = PID_TEXT,
  paclen: number = DEFAULT_PACLEN,
): Uint8Array {
  const typed = typeof source === "string";
  const text = typed ? source : pid === PID_TEXT ? decodeText(source) : undefined;
  const info = text === undefined ? source as Uint8Array : unescapeBytes(normalizeLines(text));
  const Failure = typed ? UsageError : AxError;
  if (info.length === 0) throw new Failure("the beacon's text is empty");
  if (info.length <= paclen) return info;
  throw new Failure(`the beacon has ${info.length} bytes, but the port's paclen is ${paclen}`);
}

function normalizeLines(text: string): string {
  const lines = text.split(/\r\n?|\n/);
  while (lines.length > 1 && /^[ \t]*$/.test(lines[lines.length - 1])) lines.pop();
  return lines.join("\r");
}

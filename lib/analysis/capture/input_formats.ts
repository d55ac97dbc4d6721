import { decodeFrame } from "../../ax25/frame/decode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { FEND, KISS, KISS_EXIT, type KissChecksum, TAG_LENGTH } from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { BLOCK, PCAP_MICROSECONDS, PCAP_NANOSECONDS } from "./pcap.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";
import type { TextFormat } from "./text_formats.ts";

type OpenReader = (batch: Batch, checksum?: KissChecksum) => Promise<Reader>;

function text(format: TextFormat): OpenReader {
  return async (batch) => (await import("./text_formats.ts")).textReader(format, batch);
}

/** The formats that ax reads. Each is loaded when it is needed, to keep start-up short. */
export const READERS = {
  kiss: async (batch, checksum) => (await import("./kiss_reader.ts")).kissReader(batch, checksum),
  pcap: async (batch) => new (await import("./pcap_reader.ts")).PcapReader(batch),
  pcapng: async (batch) => new (await import("./pcap_reader.ts")).PcapngReader(batch),
  hex: text("hex"),
  tnc2: text("tnc2"),
  json: text("json"),
} satisfies Record<string, OpenReader>;

export type InputFormat = keyof typeof READERS;

export const INPUT_FORMATS = Object.keys(READERS) as readonly InputFormat[];

/** Detects the format from the start of the input. Unless that is `complete`, more may help. */
export async function sniff(head: Uint8Array, complete: boolean): Promise<InputFormat | undefined> {
  if (head.length >= 4) {
    const view = new DataView(head.buffer, head.byteOffset);
    const magic = [view.getUint32(0, true), view.getUint32(0, false)];
    if (magic.includes(PCAP_MICROSECONDS) || magic.includes(PCAP_NANOSECONDS)) return "pcap";
    if (magic.includes(BLOCK.section)) return "pcapng";
  }
  // KISS goes first, because a TNC may print monitor lines before it enters KISS.
  if (holdsKissFrame(head)) return "kiss";
  if (startsLikeKiss(head)) return complete ? "kiss" : undefined;
  return (await import("./text_formats.ts")).sniffText(head, complete);
}

/** Whether there is a sound AX.25 frame in KISS, which does not happen by chance. */
function holdsKissFrame(head: Uint8Array): boolean {
  let found = false;
  new KissDeframer({
    frame(type: number, payload: Uint8Array): void {
      const isTagged = (type & 15) === KISS.ackmode;
      if (found || (type & 15) !== KISS.data && !isTagged) return;
      const frame = decodeFrame(payload.subarray(isTagged ? TAG_LENGTH : 0));
      found = frame instanceof Frame && frame.src.legal && frame.dest.legal;
    },
    damaged(): void {},
  }).push(head);
  return found;
}

/** Whether a KISS frame of any content follows a TNC's prompts, or nothing. */
function startsLikeKiss(head: Uint8Array): boolean {
  const first = head.findIndex((byte) => byte === 0 || byte > 0x7f);
  if (head[first] !== FEND) return false;
  const type = head.subarray(first).find((byte) => byte !== FEND);
  if (type === undefined) return first === 0;
  // In Latin-1 text FEND is a letter, and so is the type byte of most channels but the first.
  const command = first === 0 ? type & 15 : type;
  return command <= KISS.hardware || command === KISS.timestamp || type === KISS_EXIT;
}

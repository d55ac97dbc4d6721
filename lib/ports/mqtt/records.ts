import { jsonParser } from "../../protocols/records/json_parser.ts";
import type { Packet } from "../../ax25/packet.ts";
import { Batch } from "../../protocols/records/batch.ts";
import { toByteString } from "../../base/text_encoding.ts";

const decoder = new TextDecoder();

/** The keys of a message that is a JSON object. Any other message has none. */
export function keysOf(payload: Uint8Array): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(decoder.decode(payload)));
  } catch {
    return {};
  }
}

/** Reads a message as a record of `--format json`, and throws an `AxError` if it is none. */
export function readRecord(payload: Uint8Array): Packet {
  const batch = new Batch();
  jsonParser(batch).line(toByteString(payload).replace(/^(\xef\xbb\xbf)?\s*/, ""));
  return batch.take()[0];
}

import { toBytes } from "../../base/bytes.ts";
import { readText } from "./fields.ts";

/** What a `C` or a `d` from an engine tells. A refused call is `disconnected`. */
export type AgwNotice = "incoming" | "outgoing" | "disconnected" | "timed-out";

const TEXTS: Readonly<Record<AgwNotice, string>> = {
  "incoming": "CONNECTED To Station",
  "outgoing": "CONNECTED With Station",
  "disconnected": "DISCONNECTED From Station",
  "timed-out": "DISCONNECTED RETRYOUT With",
};

export function encodeNotice(notice: AgwNotice, remote: string): Uint8Array {
  return toBytes(`*** ${TEXTS[notice]} ${remote}\r\0`);
}

/** The notice, if it is one that engines are known to send, and its text without the ending. */
export function decodeNotice(data: Uint8Array): { notice: AgwNotice | undefined; text: string } {
  const text = readText(data).trim();
  return { notice: noticeIn(text), text };
}

function noticeIn(text: string): AgwNotice | undefined {
  if (text.includes("RETRYOUT")) return "timed-out";
  if (text.includes("DISCONNECTED")) return "disconnected";
  if (text.includes("CONNECTED To ")) return "incoming";
  return text.includes("CONNECTED With ") ? "outgoing" : undefined;
}

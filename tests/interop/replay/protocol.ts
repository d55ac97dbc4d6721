import { bytesOf, formatBytes, latin1, parseBytes, type Sender } from "./transcript.ts";

/** What ax has sent so far, in terms that do not depend on timing. */
export class Progress {
  /** These must come out exactly as recorded, however they were cut into messages. */
  readonly streams = new Map<string, string>();
  /** These must reach what was recorded, and may pass it. */
  readonly counts = new Map<string, number>();

  append(key: string, data: string | Uint8Array) {
    const text = typeof data === "string" ? data : latin1(data);
    this.streams.set(key, (this.streams.get(key) ?? "") + text);
  }

  /** Appends a request, unless it is a retry of the last one. */
  appendRequest(key: string, text: string) {
    if (!this.streams.get(key)?.endsWith(text)) this.append(key, text);
  }

  add(key: string, count = 1) {
    this.counts.set(key, (this.counts.get(key) ?? 0) + count);
  }

  /** Notes something that is repeated on a timer, and so counts once. */
  note(key: string) {
    this.counts.set(key, 1);
  }

  /** The first thing that `wanted` has and this lacks. */
  missing(wanted: Progress) {
    for (const [key, text] of wanted.streams) {
      const sent = this.streams.get(key) ?? "";
      if (sent.length < text.length) return `${key}: ${excerpt(text, sent.length)}`;
    }
    for (const [key, count] of wanted.counts) {
      const sent = this.counts.get(key) ?? 0;
      if (sent < count) return `${key} (${sent} of ${count})`;
    }
    return undefined;
  }

  /** The first place where a stream departs from the whole recording. */
  departure(whole: Progress) {
    for (const [key, sent] of this.streams) {
      const text = whole.streams.get(key) ?? "";
      if (text.startsWith(sent)) continue;
      const at = Math.max(0, [...sent].findIndex((each, index) => each !== text[index]) - 20);
      return `${key}:\n  sent     ${excerpt(sent, at)}\n  recorded ${excerpt(text, at)}`;
    }
    return undefined;
  }
}

function excerpt(text: string, at: number) {
  return formatBytes(bytesOf(text.slice(at, at + 120))) || "nothing";
}

/** What is spoken on one wire. This base class expects the very bytes that were recorded. */
export class Protocol {
  constructor(readonly wire: string, readonly progress: Progress) {}

  /** The length of the first message in the bytes, or 0 if it is not complete. */
  messageLength(bytes: Uint8Array, _from: Sender) {
    return bytes.length;
  }

  format(message: Uint8Array) {
    return formatBytes(message);
  }

  parse(text: string): Uint8Array {
    return parseBytes(text);
  }

  /** Adds a message from ax to the progress. */
  fromAx(message: Uint8Array) {
    this.progress.append(this.wire, message);
  }

  /** Follows the state of the peer. */
  fromPeer(_message: Uint8Array) {}

  /** Fits a recorded message of the peer to this run, or leaves it out. */
  adapt(message: Uint8Array, _recorded: this): Uint8Array | undefined {
    return message;
  }

  /** What the peer sends besides its recorded messages: acknowledgements, or a poll. */
  housekeeping(): Uint8Array[] {
    return [];
  }

  /** Whether two messages are a poll and its empty answer, which a recording leaves out. */
  isIdle(_first: Uint8Array, _second: Uint8Array) {
    return false;
  }
}

// Reads or discards the text of a message, so that it is never run as commands.
import { toBytes } from "../../base/bytes.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { plainText } from "../../station/apps/plain_text.ts";

const CTRL_Z = "\x1a";
/** How often a caller who types commands into a refused message is told how to get out. */
const MAX_REMINDERS = 3;
const LOOKS_LIKE_COMMAND = /^([a-z]{1,2}( \S+)?|\?|help|list|bye|quit|read \d+|kill \d+)$/i;
/** Commands that change no mail, and that no message is likely to begin with. */
const READ_COMMAND = /^((l[lmb]?|list|r|read)( \d+)*|\?|b|bye)$/i;

export function isAbort(line: string): boolean {
  return line.trim().toUpperCase() === "/ABORT";
}

function isEndMark(line: string): boolean {
  return ["/EX", CTRL_Z].includes(line.trim().toUpperCase());
}

function endsText(line: string): boolean {
  return isEndMark(line) || line.trim().endsWith(CTRL_Z);
}

/** Reads a text of at most `size` bytes. Returns undefined if the caller disconnects first. */
export async function readText(caller: Connection, size: number): Promise<string | undefined> {
  await caller.writeLine("Text, then /EX on a line of its own (or /ABORT):");
  let body = "";
  let length = 0;
  // Text that is too long is still read to its end.
  for await (const line of caller.lines()) {
    if (isAbort(line)) throw new UsageError("Not saved.");
    if (!isEndMark(line)) {
      const text = `${plainText(line)}\n`;
      length += toBytes(text).length;
      if (length <= size) body += text;
    }
    if (!endsText(line)) continue;
    if (length <= size) return body;
    throw new UsageError(`Not saved. It has ${length} bytes, and the limit is ${size}.`);
  }
  return undefined;
}

/** Discards the text of a refused message, which a script may have sent without waiting. */
export class RefusedText {
  readonly #caller: Connection;
  readonly #receivedAtRefusal: number;
  #lines = 0;
  #reminders = 0;

  constructor(caller: Connection) {
    this.#caller = caller;
    this.#receivedAtRefusal = caller.stats.received;
  }

  /** Whether a line shows that the caller has seen the refusal, and is sending no text. */
  isAbandonedBy(line: string, isSendCommand: boolean): boolean {
    const isTypedAhead = this.#caller.stats.received === this.#receivedAtRefusal;
    return this.#lines === 0 && !isTypedAhead && (isSendCommand || READ_COMMAND.test(line.trim()));
  }

  /** Discards a line. Returns whether it ended the text, and the answer to send, if any. */
  discard(line: string): { ended: boolean; answer?: string } {
    this.#lines++;
    if (isAbort(line) || endsText(line)) return { ended: true, answer: "Not saved." };
    const reminds = LOOKS_LIKE_COMMAND.test(line.trim()) && this.#reminders++ < MAX_REMINDERS;
    const reminder = "Ignored, as text of the refused message. Type /EX first.";
    return { ended: false, answer: reminds ? reminder : undefined };
  }
}

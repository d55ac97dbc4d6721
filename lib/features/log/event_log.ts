import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  renameSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname } from "node:path";
import { codeOf, fileError, shortenMessage } from "../../base/errors.ts";
import { forTerminal } from "../../base/printable.ts";

/** A log of this size is renamed to end in `.1`, replacing the previous one. */
const MAX_LOG_BYTES = 4 * 1024 * 1024;

/** A file of timed lines. It is opened for each line, so it may be moved or removed at any time. */
export class EventLog {
  readonly #path: string;

  /** It throws if the file cannot be written. */
  constructor(path: string) {
    this.#path = path;
    this.#append("");
  }

  /** Writes a line for each message. If the disk is full, none of them is written. */
  write(time: number, ...messages: string[]): void {
    const stamp = new Date(time).toISOString();
    const lines = messages.map((message) => `${stamp} ${forTerminal(shortenMessage(message))}\n`);
    this.#append(lines.join(""));
  }

  #append(text: string): void {
    const path = this.#path;
    try {
      const file = statSync(path, { throwIfNoEntry: false });
      if (!file) mkdirSync(dirname(path), { recursive: true });
      else if (file.isFile() && file.size >= MAX_LOG_BYTES) renameSync(path, `${path}.1`);
      appendWhole(path, text);
    } catch (cause) {
      throw fileError("write", path, cause);
    }
  }
}

/** Undoes a partial write on a full disk, so that the next line does not join half a line. */
function appendWhole(path: string, text: string): void {
  const length = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  // Given a path, Deno's appendFileSync sets the mode to 0666, even that of an existing file.
  const descriptor = openSync(path, "a");
  try {
    appendFileSync(descriptor, text);
  } catch (error) {
    if (codeOf(error) === "ENOSPC" && statSync(path).size > length) truncateSync(path, length);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

import { appendFileSync, mkdirSync, renameSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../core/errors.ts";
import { printable } from "../core/printable.ts";

/** A log this long is renamed to end in `.1`, in place of the one before. */
const MAX_LOG_LENGTH = 4 * 1024 * 1024;

/** A file of timed lines. It is opened for each line, so it may be moved or removed at any time. */
export class EventLog {
  readonly #path: string;

  /** It throws if the file cannot be written. */
  constructor(path: string) {
    this.#path = path;
    this.#append("");
  }

  write(time: number, message: string): void {
    const safe = message.replace(/[^ -~]+/g, (run) => printable(run));
    this.#append(`${new Date(time).toISOString()} ${safe}\n`);
  }

  #append(text: string): void {
    const path = this.#path;
    try {
      const file = statSync(path, { throwIfNoEntry: false });
      if (!file) mkdirSync(dirname(path), { recursive: true });
      else if (file.isFile() && file.size >= MAX_LOG_LENGTH) renameSync(path, `${path}.1`);
      appendFileSync(path, text);
    } catch (cause) {
      throw fileError("write", path, cause);
    }
  }
}

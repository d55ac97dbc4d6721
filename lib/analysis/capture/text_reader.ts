import { concat, NO_BYTES } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { toByteString } from "../../base/text_encoding.ts";
import { MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";
import { CR, LF } from "../../base/ascii.ts";

/** Room for the longest frame with every byte escaped, in each layer of its JSON record. */
const MAX_LINE_LENGTH = 262_144;

/** Reads a format that is made of lines. */
export interface LineParser {
  /**
   * Takes a line that is not blank or a comment, and throws an `AxError` to have it reported as
   * bad. The line has one character for each byte, because a log may hold any bytes from the air.
   */
  line(line: string): void;
  end?(): void;
}

// Byte-order marks, indents, no-break spaces, Dire Wolf's colours and DOS's end of file.
// deno-lint-ignore no-control-regex -- the control characters are what is to be removed
const LEADING_CLUTTER = /^(?:\xef\xbb\xbf|[ \t\f\x1a]|\xc2?\xa0|\x1b\[[\d;]*[A-Za-z])+/;

/** A line without what editors and terminals put before it. A comment is empty. */
export function contentOf(line: string): string {
  const content = line.replace(LEADING_CLUTTER, "");
  return content.startsWith("#") || content.startsWith("//") ? "" : content;
}

/** Cuts text into lines, which end in LF, CRLF or CR. */
export class TextReader implements Reader {
  readonly #batch: Batch;
  readonly #parser: LineParser;
  /** The start of the next line, or nothing while the rest of a long one is skipped. */
  #partial: Uint8Array | undefined = NO_BYTES;
  #afterCr = false;
  #number = 1;

  constructor(batch: Batch, parser: LineParser) {
    this.#batch = batch;
    this.#parser = parser;
  }

  push(chunk: Uint8Array): void {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === CR || byte === LF) {
        if (byte === CR || !this.#afterCr) this.#finish(chunk.subarray(start, at));
        start = at + 1;
      }
      this.#afterCr = byte === CR;
    }
    this.#keep(chunk.subarray(start));
  }

  end(): void {
    this.#finish(NO_BYTES);
    this.#parser.end?.();
  }

  #keep(bytes: Uint8Array): void {
    if (!this.#partial) return;
    this.#partial = this.#partial.length === 0 ? bytes : concat([this.#partial, bytes]);
    if (this.#partial.length <= MAX_LINE_LENGTH) return;
    this.#addBad(`longer than ${MAX_LINE_LENGTH} bytes`, this.#partial);
    this.#partial = undefined;
  }

  #finish(last: Uint8Array): void {
    this.#keep(last);
    const bytes = this.#partial ?? NO_BYTES;
    this.#partial = NO_BYTES;
    try {
      const line = contentOf(toByteString(bytes));
      if (line !== "") this.#parser.line(line);
    } catch (error) {
      if (!(error instanceof AxError)) throw error;
      this.#addBad(error.message, bytes);
    }
    this.#number++;
  }

  #addBad(problem: string, line: Uint8Array): void {
    this.#batch.addBad(`line ${this.#number}: ${problem}`, line.subarray(0, MAX_FRAME_LENGTH));
  }
}

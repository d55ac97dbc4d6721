import { Buffer } from "node:buffer";
import { concat, NO_BYTES } from "../core/bytes.ts";
import { AxError } from "../core/errors.ts";
import { MAX_FRAME_LENGTH } from "../frame/frame.ts";
import type { Batch, Reader } from "./reader.ts";

/** Room for the longest frame with every byte escaped. */
const MAX_LINE_LENGTH = 65_536;
const LF = 0x0a;
const CR = 0x0d;

/** Reads a format that is made of lines. */
export interface LineParser {
  /**
   * Takes a line that is not blank or a comment, and throws an `AxError` to have it reported as
   * bad. The line has one character for each byte, because a log may hold any bytes from the air.
   */
  line(line: string): void;
  end?(): void;
}

/** One character for each byte. `TextDecoder`'s "latin1" is Windows-1252, which would not do. */
export function toByteString({ buffer, byteOffset, length }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, length).toString("latin1");
}

export function fromByteString(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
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
  #partial: Uint8Array = NO_BYTES;
  #afterCr = false;
  #number = 0;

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
    if (this.#partial.length === 0) this.#partial = bytes;
    else if (this.#partial.length <= MAX_LINE_LENGTH) {
      this.#partial = concat([this.#partial, bytes]);
    }
  }

  #finish(last: Uint8Array): void {
    this.#keep(last);
    const bytes = this.#partial;
    this.#partial = NO_BYTES;
    this.#number++;
    try {
      if (bytes.length > MAX_LINE_LENGTH) throw new AxError(`longer than ${MAX_LINE_LENGTH} bytes`);
      const line = contentOf(toByteString(bytes));
      if (line !== "") this.#parser.line(line);
    } catch (error) {
      if (!(error instanceof AxError)) throw error;
      const raw = bytes.subarray(0, MAX_FRAME_LENGTH);
      this.#batch.addBad(`line ${this.#number}: ${error.message}`, raw);
    }
  }
}

import type { ByteQueue } from "./byte_queue.ts";
import { concat } from "./bytes.ts";
import { BACKSPACE, CR, DEL, LF } from "./ascii.ts";

/** A line that grows past this many bytes is handed over in pieces. */
export const MAX_LINE_LENGTH = 4096;

/** The most bytes that follow the first one of a UTF-8 character. */
const MAX_CONTINUATION_BYTES = 3;
const decoder = new TextDecoder();

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** Cuts typed bytes into lines, which end at CR, LF or CRLF. Backspace and DEL edit. */
export class LineReader {
  #line: number[] = [];
  #afterCr = false;

  /** Takes bytes up to the end of a line, and gives that line if it is complete. */
  next(queue: ByteQueue): string | undefined {
    const bytes = queue.peek();
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      const pairsWithCr = byte === LF && this.#afterCr;
      this.#afterCr = false;
      if (pairsWithCr) continue;
      if (byte === CR || byte === LF) {
        const crlf = byte === CR && bytes[at + 1] === LF;
        this.#afterCr = byte === CR && !crlf;
        queue.drop(at + (crlf ? 2 : 1));
        return decoder.decode(this.#takePartial());
      }
      if (byte === BACKSPACE || byte === DEL) {
        this.#erase();
      } else if (
        this.#line.length < MAX_LINE_LENGTH + (isContinuation(byte) ? MAX_CONTINUATION_BYTES : 0)
      ) {
        this.#line.push(byte);
      } else {
        queue.drop(at);
        return decoder.decode(this.#takePartial());
      }
    }
    queue.drop();
    return undefined;
  }

  /** The line that the end of the input cut off, if there is one. */
  last(): string | undefined {
    return this.#line.length > 0 ? decoder.decode(this.#takePartial()) : undefined;
  }

  /** Takes the line that has not ended yet and all that is queued, as bytes. */
  rest(queue: ByteQueue): Uint8Array {
    if (queue.length > 0) this.#afterCr = false;
    return concat([this.#takePartial(), queue.take()]);
  }

  #takePartial(): Uint8Array {
    return Uint8Array.from(this.#line.splice(0));
  }

  #erase(): void {
    const line = this.#line;
    let start = line.length - 1;
    while (
      start > 0 && line.length - start <= MAX_CONTINUATION_BYTES && isContinuation(line[start])
    ) start--;
    line.length = Math.max(0, line[start] >= 0xc2 ? start : line.length - 1);
  }
}

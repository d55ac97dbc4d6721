/** Larger chunks are slower and take more memory: their packets outlive garbage collections. */
const CHUNK_LENGTH = 8192;
/** Several chunks are read at once, since each call on the system is slow. */
const READ_LENGTH = 8 * CHUNK_LENGTH;

/** Fills some of a buffer and says how much, or gives null at the end, as a file's `read` does. */
export type Read = (buffer: Uint8Array) => number | null | Promise<number | null>;

/** The bytes of an open file, in chunks for `readCapture`. */
export async function* chunksOf(read: Read): AsyncGenerator<Uint8Array> {
  while (true) {
    const buffer = new Uint8Array(READ_LENGTH);
    const count = await read(buffer);
    if (count === null) return;
    for (let at = 0; at < count; at += CHUNK_LENGTH) {
      yield buffer.subarray(at, Math.min(count, at + CHUNK_LENGTH));
    }
  }
}

/** Larger chunks are slower and take more memory: their packets outlive garbage collections. */
const CHUNK_LENGTH = 8192;

/** Fills some of a buffer and says how much, or gives null at the end, as a file's `read` does. */
export type Read = (buffer: Uint8Array) => number | null | Promise<number | null>;

/** The bytes of an open file, in chunks for `readCapture`. */
export async function* chunksOf(read: Read): AsyncGenerator<Uint8Array> {
  while (true) {
    const chunk = new Uint8Array(CHUNK_LENGTH);
    const count = await read(chunk);
    if (count === null) return;
    yield chunk.subarray(0, count);
  }
}

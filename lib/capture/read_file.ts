import { fileError } from "../core/errors.ts";
import type { InputFormat } from "./input_formats.ts";
import type { Packet } from "./packet.ts";
import { readCapture } from "./read.ts";

/** Larger chunks are slower and take more memory: their packets outlive garbage collections. */
const CHUNK_LENGTH = 8192;

/** Fills some of a buffer and says how much, or gives null at the end, as a file's `read` does. */
export type Read = (buffer: Uint8Array) => number | null | Promise<number | null>;

/** The packets in an open file, in batches. A failure is an `AxError` that has the `name`. */
export async function* readCaptureFrom(
  read: Read,
  name: string,
  format?: InputFormat,
): AsyncGenerator<Packet[]> {
  try {
    yield* readCapture(chunksOf(read), format);
  } catch (error) {
    throw fileError("read", name, error);
  }
}

async function* chunksOf(read: Read): AsyncGenerator<Uint8Array> {
  while (true) {
    const chunk = new Uint8Array(CHUNK_LENGTH);
    const count = await read(chunk);
    if (count === null) return;
    yield chunk.subarray(0, count);
  }
}

export function openForReading(path: string): Promise<Deno.FsFile> {
  return Deno.open(path).catch((error) => Promise.reject(fileError("read", path, error)));
}

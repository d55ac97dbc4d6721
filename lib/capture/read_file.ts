import { fileError } from "../core/errors.ts";
import type { InputFormat } from "./input_formats.ts";
import type { Packet } from "./packet.ts";
import { readCapture } from "./read.ts";

/** Small enough that a chunk's packets are garbage before the collector would move them. */
const CHUNK_LENGTH = 32_768;

/** A file or standard input. */
export type Readable = Pick<Deno.FsFile, "read">;

/** Options of {@link readCaptureFrom}. */
export interface ReadOptions {
  format?: InputFormat;
  /** Told of each read, for showing progress. */
  onBytes?: (count: number) => void;
}

/** The packets in an open file, in batches. A failure is an `AxError` that has the `name`. */
export async function* readCaptureFrom(
  file: Readable,
  name: string,
  { format, onBytes }: ReadOptions = {},
): AsyncGenerator<Packet[]> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    while (true) {
      const chunk = new Uint8Array(CHUNK_LENGTH);
      const count = await file.read(chunk);
      if (count === null) return;
      onBytes?.(count);
      yield chunk.subarray(0, count);
    }
  }
  try {
    yield* readCapture(chunks(), format);
  } catch (error) {
    throw fileError("read", name, error);
  }
}

export function openForReading(path: string): Promise<Deno.FsFile> {
  return Deno.open(path).catch((error) => Promise.reject(fileError("read", path, error)));
}

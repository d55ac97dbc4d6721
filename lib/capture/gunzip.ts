import { createGunzip } from "node:zlib";
import { AxError, messageOf } from "../core/errors.ts";

/** Gzip expands at most a thousandfold, so a step's output stays within 4 MiB. */
const STEP = 4096;

/**
 * Decompresses gzip, of any number of members. Unlike `DecompressionStream`, it hands over all that
 * came before any damage, and only then throws.
 */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const zlib = createGunzip({ chunkSize: 65_536 });
  const ready: Uint8Array[] = [];
  let failure: Error | undefined;
  let wake = (): void => {};
  zlib.on("data", ({ buffer, byteOffset, length }: Uint8Array) => {
    ready.push(new Uint8Array(buffer, byteOffset, length));
  });
  zlib.on("error", (error) => failure = error);
  zlib.on("close", () => wake());

  async function* after(action: () => void): AsyncGenerator<Uint8Array> {
    if (!zlib.closed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        action();
      });
    }
    yield* ready.splice(0);
    if (failure) throw new AxError(`its gzip data is damaged: ${messageOf(failure)}`);
  }

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += STEP) {
        const step = chunk.subarray(at, at + STEP);
        yield* after(() => zlib.write(step, (error) => error || wake()));
      }
    }
    yield* after(() => zlib.end());
  } finally {
    zlib.destroy();
  }
}

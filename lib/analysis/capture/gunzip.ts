import { createGunzip } from "node:zlib";
import { AxError, messageOf } from "../../base/errors.ts";

/** Gzip expands at most a thousandfold, so a step's output stays within 4 MiB. */
const STEP_BYTES = 4096;
/** Guards against gzip bombs. Real captures expand about tenfold. */
const MAX_EXPANSION = 250;
/** This much output is allowed whatever the ratio. */
const FREE_OUTPUT_BYTES = 1 << 20;

/**
 * Decompresses gzip, of any number of members. Unlike `DecompressionStream`, it hands over all that
 * came before any damage, and only then throws.
 */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const zlib = createGunzip({ chunkSize: 65_536 });
  const ready: Uint8Array[] = [];
  let failure: Error | undefined;
  let packed = 0;
  let unpacked = 0;
  let wake = (): void => {};
  zlib.on("data", ({ buffer, byteOffset, length }: Uint8Array) => {
    unpacked += length;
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
    if (unpacked > FREE_OUTPUT_BYTES + MAX_EXPANSION * packed) {
      throw new AxError(
        `it unpacks to over ${MAX_EXPANSION} times its size; if you trust it, pipe it in from zcat`,
      );
    }
    yield* ready.splice(0);
    if (failure) throw new AxError(`its gzip data is damaged: ${messageOf(failure)}`);
  }

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += STEP_BYTES) {
        const step = chunk.subarray(at, at + STEP_BYTES);
        packed += step.length;
        yield* after(() => zlib.write(step, (error) => error || wake()));
      }
    }
    yield* after(() => zlib.end());
  } finally {
    zlib.destroy();
  }
}

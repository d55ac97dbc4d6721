export const NO_BYTES: Uint8Array = new Uint8Array(0);

const encoder = new TextEncoder();

/** Text as UTF-8; bytes as they are. */
export function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? encoder.encode(data) : data;
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** All that a stream holds, or nothing as soon as that proves to be over `most` bytes. */
export async function readAtMost(
  stream: AsyncIterable<Uint8Array>,
  most: number,
): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) {
    if ((most -= chunk.length) < 0) return undefined;
    chunks.push(chunk);
  }
  return concat(chunks);
}

/** One byte as two lower-case hex digits. */
export function hexByte(byte: number): string {
  return byte.toString(16).padStart(2, "0");
}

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

/** One byte as two lower-case hex digits. */
export function hexByte(byte: number): string {
  return byte.toString(16).padStart(2, "0");
}

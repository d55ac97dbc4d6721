const strictUtf8 = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
/** A call with many more arguments can overflow the stack. */
const MAX_ARGUMENTS = 8192;

/** The text in bytes, or nothing if they are not UTF-8. */
export function utf8Text(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Tells UTF-16 by its byte-order mark, or by the zeros between its first two characters. */
export function utf16Encoding([a, b, c, d]: Uint8Array): string | undefined {
  const isAscii = (low: number, high: number): boolean => high === 0 && low >= 9 && low < 0x7f;
  if (a === 0xff && b === 0xfe || isAscii(a, b) && isAscii(c, d)) return "utf-16le";
  if (a === 0xfe && b === 0xff || isAscii(b, a) && isAscii(d, c)) return "utf-16be";
  return undefined;
}

/** One character for each byte. `TextDecoder`'s "latin1" is Windows-1252, which would not do. */
export function toByteString(bytes: Uint8Array): string {
  if (bytes.length <= MAX_ARGUMENTS) return Reflect.apply(String.fromCharCode, undefined, bytes);
  const half = bytes.length >> 1;
  return toByteString(bytes.subarray(0, half)) + toByteString(bytes.subarray(half));
}

export function fromByteString(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The text in a byte string: UTF-8, and Windows-1252 for what is not. */
export function decodeByteString(text: string): string {
  // Each run is judged alone, so that one stray byte does not garble the rest.
  return text.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = fromByteString(run);
    return utf8Text(bytes) ?? new TextDecoder("windows-1252").decode(bytes);
  });
}

/**
 * Text as editors save it, in UTF-16, UTF-8 or Windows-1252. It loses DOS's end of file and its
 * byte-order marks, of which joined files have several.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Encoding(bytes);
  const text = encoding
    ? new TextDecoder(encoding).decode(bytes)
    : decodeByteString(toByteString(bytes));
  return (text.endsWith("\n\x1a") ? text.slice(0, -1) : text).replace(/^\ufeff+/gm, "");
}

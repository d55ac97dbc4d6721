import { readAtMost } from "./bytes.ts";
import { fileError, UsageError } from "./errors.ts";
import { decodeText } from "./text_encoding.ts";

export const MAX_FILE_LENGTH = 256 * 1024;

/** Reads a file of settings as editors save it, and gives its text with plain LF line ends. */
export async function readTextFile(path: string): Promise<string> {
  let bytes: Uint8Array | undefined;
  try {
    bytes = await readAtMost((await Deno.open(path)).readable, MAX_FILE_LENGTH);
  } catch (cause) {
    throw new UsageError(fileError("read", path, cause).message, { cause });
  }
  if (!bytes) {
    throw new UsageError(`${path} is over ${MAX_FILE_LENGTH / 1024} KiB: is it the right file?`);
  }
  // An example that was copied from a web page is often indented with no-break spaces.
  return textOfFile(path, bytes)
    .replace(/^[ \u00a0]+/gm, (indent) => " ".repeat(indent.length));
}

/** The text in the bytes of a file, with plain LF line ends. */
export function textOfFile(path: string, bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  throw new UsageError(`${path} is not text: is it the right file? If so, save it as UTF-8`);
}

import { concat } from "./bytes.ts";
import { fileError, UsageError } from "./errors.ts";
import { decodeText } from "./text_encoding.ts";

const MAX_FILE_LENGTH = 256 * 1024;

/** Reads a file of settings as editors save it, and gives its text with plain LF line ends. */
export async function readTextFile(path: string): Promise<string> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of (await Deno.open(path)).readable) {
      chunks.push(chunk);
      if ((length += chunk.length) > MAX_FILE_LENGTH) break;
    }
  } catch (cause) {
    throw new UsageError(fileError("read", path, cause).message, { cause });
  }
  if (length > MAX_FILE_LENGTH) {
    throw new UsageError(`${path} is over ${MAX_FILE_LENGTH / 1024} KiB: is it the right file?`);
  }
  // An example that was copied from a web page is often indented with no-break spaces.
  return textOfFile(path, concat(chunks))
    .replace(/^[ \u00a0]+/gm, (indent) => " ".repeat(indent.length));
}

/** The text in the bytes of a file, with plain LF line ends. */
export function textOfFile(path: string, bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  throw new UsageError(`${path} is not text: is it the right file? If so, save it as UTF-8`);
}

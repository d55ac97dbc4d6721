import { Buffer } from "node:buffer";
import { fileError, UsageError } from "./errors.ts";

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
  const text = decode(Buffer.concat(chunks));
  if (text.includes("\0")) throw new UsageError(`${path} is not text: is it the right file?`);
  // An example that was copied from a web page is often indented with no-break spaces.
  return text.replace(/\r\n?/g, "\n")
    .replace(/^[ \u00a0]+/gm, (indent) => " ".repeat(indent.length));
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const littleEndian = first === 0xff && second === 0xfe || first !== 0 && second === 0;
  const bigEndian = first === 0xfe && second === 0xff || first === 0 && second !== 0;
  const encoding = littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

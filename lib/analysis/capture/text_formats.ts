import { toByteString } from "../../base/text_encoding.ts";
import { HexParser, looksLikeHex } from "./hex_parser.ts";
import { jsonParser, looksLikeJson } from "../../protocols/records/json_parser.ts";
import { contentOf, type LineParser, TextReader } from "./text_reader.ts";
import type { Batch, Reader } from "../../protocols/records/batch.ts";
import { looksLikeTnc2, tnc2Parser } from "./tnc2_parser.ts";

interface LineFormat {
  /** Whether this one line shows that the input is in the format. */
  recognises(line: string): boolean;
  parser(batch: Batch): LineParser;
}

const TEXT_FORMATS = {
  json: { recognises: looksLikeJson, parser: jsonParser },
  tnc2: { recognises: looksLikeTnc2, parser: tnc2Parser },
  hex: { recognises: looksLikeHex, parser: (batch: Batch): LineParser => new HexParser(batch) },
} satisfies Record<string, LineFormat>;

export type TextFormat = keyof typeof TEXT_FORMATS;

export function textReader(format: TextFormat, batch: Batch): Reader {
  return new TextReader(batch, TEXT_FORMATS[format].parser(batch));
}

/** The format of the first line that has one. Input of only comments is as good as TNC2. */
export function sniffText(head: Uint8Array, complete: boolean): TextFormat | undefined {
  const lines = toByteString(head).split(/[\r\n]/).map(contentOf);
  if (!complete) lines.pop();
  const formats = Object.keys(TEXT_FORMATS) as TextFormat[];
  for (const line of lines) {
    const format = formats.find((format) => TEXT_FORMATS[format].recognises(line));
    // Past a NUL, a match would be a chance one in some binary file.
    if (format || line.includes("\0")) return format;
  }
  return complete && lines.every((line) => line === "") ? "tnc2" : undefined;
}

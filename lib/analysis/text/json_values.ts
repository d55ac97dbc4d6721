import { Excerpt } from "../../protocols/aprs/fields.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { toBytes } from "../../base/bytes.ts";
import { codePointAt, isPrintable, utf8Length } from "../../base/printable.ts";

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const SHORT_ESCAPES: Readonly<Record<number, string>> = {
  0x09: "\\t",
  0x0a: "\\n",
  0x0d: "\\r",
  [QUOTE]: '\\"',
  [BACKSLASH]: "\\\\",
};

/** Writes a value as terminal-safe JSON. With `JSON.stringify`, decoding takes a third longer. */
export function writeValue(out: ByteWriter, value: unknown): void {
  if (typeof value === "string") writeString(out, "", value);
  else if (typeof value !== "object" || value === null) out.text(JSON.stringify(value ?? null));
  else if (value instanceof Excerpt) writeExcerpt(out, value);
  else if (Array.isArray(value)) writeList(out, value);
  else if ("toJSON" in value) writeValue(out, JSON.parse(JSON.stringify(value)));
  else writeObject(out, value as Record<string, unknown>);
}

function writeList(out: ByteWriter, items: readonly unknown[]): void {
  out.byte(0x5b);
  for (let i = 0; i < items.length; i++) {
    if (i > 0) out.byte(COMMA);
    writeValue(out, items[i]);
  }
  out.byte(0x5d);
}

function writeObject(out: ByteWriter, fields: Record<string, unknown>): void {
  out.byte(0x7b);
  const start = out.length;
  for (const key in fields) {
    const value = fields[key];
    if (value === undefined) continue;
    if (out.length > start) out.byte(COMMA);
    writeString(out, "", key);
    out.byte(0x3a);
    writeValue(out, value);
  }
  out.byte(0x7d);
}

function writeExcerpt(out: ByteWriter, excerpt: Excerpt): void {
  const buffer = out.reserve(excerpt.bytes.length + 2);
  let at = out.length;
  buffer[at++] = QUOTE;
  for (let part: Excerpt | undefined = excerpt; part; part = part.next) {
    const { bytes, from, to } = part;
    for (let i = from; i < to; i++) {
      if (!isPlain(buffer[at++] = bytes[i])) return writeString(out, "", excerpt.toString());
    }
  }
  buffer[at++] = QUOTE;
  out.length = at;
}

export function writeHex(out: ByteWriter, label: string, bytes: Uint8Array): void {
  out.text(label);
  out.byte(QUOTE);
  out.hex(bytes);
  out.byte(QUOTE);
}

export function writeString(out: ByteWriter, label: string, text: string): void {
  if (label) out.text(label);
  const buffer = out.reserve(text.length + 2);
  let at = out.length;
  buffer[at++] = QUOTE;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (!isPlain(code)) return writeUtf8(out, "", toBytes(text));
    buffer[at++] = code;
  }
  buffer[at++] = QUOTE;
  out.length = at;
}

/**
 * Writes bytes as a string, or nothing at all if they are not UTF-8. More is escaped than JSON
 * demands, so that the output is safe on a terminal.
 */
export function writeUtf8(out: ByteWriter, label: string, bytes: Uint8Array): void {
  const start = out.length;
  out.text(label);
  out.byte(QUOTE);
  for (let i = 0; i < bytes.length;) {
    const buffer = out.reserve(bytes.length - i);
    let at = out.length;
    while (i < bytes.length && isPlain(bytes[i])) buffer[at++] = bytes[i++];
    out.length = at;
    if (i === bytes.length) break;
    const point = bytes[i] < 0x80 ? bytes[i] : codePointAt(bytes, i);
    if (point < 0) {
      out.length = start;
      return;
    }
    const end = i + utf8Length(point);
    if (point >= 0x80 && isPrintable(point)) out.bytes(bytes.subarray(i, end));
    else out.text(SHORT_ESCAPES[point] ?? escaped(String.fromCharCode(point)));
    i = end;
  }
  out.byte(QUOTE);
}

function isPlain(code: number): boolean {
  return code >= 0x20 && code < 0x7f && code !== QUOTE && code !== BACKSLASH;
}

/** A character as JSON's `\uNNNN`. */
export function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** JSON in ASCII alone. */
export function terminalSafeJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, escaped);
}

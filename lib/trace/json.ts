import type { Packet } from "../capture/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../core/byte_writer.ts";
import { toBytes } from "../core/bytes.ts";
import { codePointAt, isPrintable, utf8Length } from "../core/printable.ts";
import { isRegular } from "../frame/encode.ts";
import { BadFrame, type Frame } from "../frame/frame.ts";
import { KissCommand } from "../framing/kiss.ts";
import { Layers } from "./layers.ts";
import { TimeWriter } from "./time.ts";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SHORT_ESCAPES: Readonly<Record<number, string>> = {
  0x09: "\\t",
  0x0a: "\\n",
  0x0d: "\\r",
  [QUOTE]: '\\"',
  [BACKSLASH]: "\\\\",
};

/** Writes an object on a line for each frame. It is put together as bytes, for speed. */
export function jsonWriter(): Writer {
  const times = new TimeWriter("utc");
  const layers = new Layers();
  return {
    skip: (packet) => layers.skip(packet),
    write(out: ByteWriter, { frame, port, time, dir }: Packet): void {
      if (frame instanceof KissCommand) return;
      out.text("{");
      if (time !== undefined) {
        out.text('"time":"');
        times.write(out, time);
        out.text('",');
      }
      writeString(out, '"port":', port);
      if (dir) writeString(out, ',"dir":', dir);
      if (frame instanceof BadFrame) {
        writeString(out, ',"error":', frame.error);
        writeHex(out, ',"raw":', frame.raw);
      } else {
        writeFrame(out, frame, layers);
      }
      out.text("}\n");
    },
  };
}

function writeFrame(out: ByteWriter, frame: Frame, layers: Layers): void {
  const { via, ns, nr, pid, info, warning, raw } = frame;
  writeString(out, ',"src":', frame.src.toString());
  writeString(out, ',"dest":', frame.dest.toString());
  out.text(',"via":[');
  for (let i = 0; i < via.length; i++) {
    writeString(out, i > 0 ? "," : "", via[i].address.toString() + (via[i].repeated ? "*" : ""));
  }
  writeString(out, '],"type":', frame.type);
  writeString(out, ',"cr":', frame.cr);
  out.text(frame.pf ? ',"pf":true' : ',"pf":false');
  if (frame.modulo === 128) out.text(',"modulo":128');
  if (ns !== undefined) out.labelled(',"ns":', ns);
  if (nr !== undefined) out.labelled(',"nr":', nr);
  if (pid !== undefined) out.labelled(',"pid":', pid);
  if (pid !== undefined || info.length > 0) {
    writeHex(out, ',"info":', info);
    writeUtf8(out, ',"text":', info);
  }
  const layer = layers.of(frame);
  const value = layer?.decode(frame);
  if (layer && value) {
    out.text(`,"${layer.key}":`);
    out.text(JSON.stringify(value).replace(/[^ -~]/g, escaped));
  }
  if (warning) writeString(out, ',"warning":', warning);
  if (raw && !isRegular(frame)) writeHex(out, ',"raw":', raw);
}

function writeHex(out: ByteWriter, label: string, bytes: Uint8Array): void {
  out.text(label);
  out.byte(QUOTE);
  out.hex(bytes);
  out.byte(QUOTE);
}

function writeString(out: ByteWriter, label: string, text: string): void {
  for (let i = 0; i < text.length; i++) {
    if (!isPlain(text.charCodeAt(i))) return writeUtf8(out, label, toBytes(text));
  }
  out.text(label);
  out.byte(QUOTE);
  out.text(text);
  out.byte(QUOTE);
}

/**
 * Writes bytes as a string, or nothing at all if they are not UTF-8. More is escaped than JSON
 * demands, so that the output is safe on a terminal.
 */
function writeUtf8(out: ByteWriter, label: string, bytes: Uint8Array): void {
  const start = out.length;
  out.text(label);
  out.byte(QUOTE);
  for (let i = 0; i < bytes.length;) {
    if (isPlain(bytes[i])) {
      out.byte(bytes[i++]);
      continue;
    }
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

import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { isRegular } from "../../ax25/frame/encode.ts";
import { BadFrame, type Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { KissCommand } from "../../ax25/framing/kiss.ts";
import { writeHex, writeString, writeUtf8, writeValue } from "./json_values.ts";
import { Layers } from "./layers/table.ts";
import { TimeWriter } from "./time.ts";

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
    writeString(out, i > 0 ? "," : "", formatHop(via[i]));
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
    writeString(out, ",", layer.key);
    out.byte(0x3a);
    writeValue(out, layer.record?.(value) ?? value);
  }
  if (warning) writeString(out, ',"warning":', warning);
  if (raw && !isRegular(frame)) writeHex(out, ',"raw":', raw);
}

import type { Packet } from "../../ax25/packet.ts";
import { wireBytes } from "../capture/wire.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { writeMonitorLine } from "../../ax25/frame/monitor_line.ts";
import type { TraceOptions } from "./options.ts";
import { TimeWriter } from "./time.ts";
import { LF } from "../../base/ascii.ts";

/** Writes TNC2 monitor lines. With times, they have kissutil's prefix: `[port time]`. */
export function tnc2Writer({ time: style = "none" }: TraceOptions): Writer {
  const times = style === "none" ? undefined : new TimeWriter(style);
  return {
    write(out: ByteWriter, { frame, port, time }: Packet): void {
      if (frame instanceof BadFrame) return writeComment(out, frame);
      if (!(frame instanceof Frame)) return;
      // Without the prefix, the line of an odd callsign could pass for a comment.
      const first = frame.src.call[0];
      if (times || first === "#" || first === "/") {
        out.text(`[${port.replace(/[ \]]/g, "_")}`);
        if (times && time !== undefined) {
          out.text(" ");
          times.write(out, time);
        }
        out.text("] ");
      }
      writeMonitorLine(out, frame);
      out.byte(LF);
    },
  };
}

/** Writes each frame as a line of hex digits. */
export function hexWriter(): Writer {
  return {
    write(out: ByteWriter, packet: Packet): void {
      const { frame } = packet;
      const bytes = wireBytes(packet);
      if (frame instanceof BadFrame && !bytes?.length) return writeComment(out, frame);
      if (!bytes || !(frame instanceof Frame || frame instanceof BadFrame)) return;
      out.hex(bytes);
      if (frame instanceof BadFrame) out.text(` # bad frame: ${frame.error}`);
      out.byte(LF);
    },
  };
}

/** Reports a bad frame in a line that readers skip as a comment. */
function writeComment(out: ByteWriter, { error, raw }: BadFrame): void {
  out.text(`# bad frame: ${error}${raw.length > 0 ? ": " : ""}`);
  out.hex(raw);
  out.byte(LF);
}

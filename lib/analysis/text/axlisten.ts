import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { hexByte } from "../../base/bytes.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { KissCommand } from "../../ax25/framing/kiss.ts";
import { rowLabel, writeDotted } from "./binary.ts";
import type { TraceOptions } from "./options.ts";
import { PID_NAMES } from "../../ax25/frame/control.ts";
import { TimeWriter } from "./time.ts";

const ROW_LENGTH = 64;
/** The sign after the type, without and with the P/F bit. */
const SIGNS = { command: ["^", "+"], response: ["v", "-"], legacy: ["", "!"] } as const;

/** Writes frames in the shape of Linux's axlisten: a header, then the info field in rows. */
export function axlistenWriter({ time: style = "none" }: TraceOptions): Writer {
  const times = style === "none" ? undefined : new TimeWriter(style);
  return {
    write(out: ByteWriter, { frame, port, time }: Packet): void {
      if (frame instanceof KissCommand) return;
      out.text(`${port}: ${frame instanceof Frame ? header(frame) : `bad frame: ${frame.error}`}`);
      if (times && time !== undefined) {
        out.byte(0x20);
        times.write(out, time);
      }
      out.byte(0x0a);
      const bytes = frame instanceof BadFrame ? frame.raw : frame.info;
      for (let at = 0; at < bytes.length; at += ROW_LENGTH) {
        out.text(rowLabel(at));
        writeDotted(out, bytes.subarray(at, at + ROW_LENGTH));
        out.byte(0x0a);
      }
    },
  };
}

function header({ src, dest, via, type, cr, pf, ns, nr, pid, info }: Frame): string {
  let text = `fm ${src} to ${dest}`;
  if (via.length > 0) text += ` via ${via.map(formatHop).join(" ")}`;
  text += ` ctl ${type}${nr ?? ""}${ns ?? ""}${SIGNS[cr][Number(pf)]}`;
  if (pid !== undefined) {
    const name = PID_NAMES.get(pid);
    text += ` pid=${hexByte(pid).toUpperCase()}${name ? `(${name})` : ""}`;
  }
  return pid !== undefined || info.length > 0 ? `${text} len ${info.length}` : text;
}

import type { ByteWriter } from "../../base/byte_writer.ts";
import { hexByte } from "../../base/bytes.ts";
import { writePrintable } from "../../base/printable.ts";
import { PID_TEXT } from "./control.ts";
import type { Frame } from "./frame.ts";
import { SPACE } from "../../base/ascii.ts";

const ROLES = { command: " cmd", response: " res", legacy: " cc=00" } as const;
const POLL_NAMES = { command: ", p=", response: ", f=", legacy: ", p/f=" } as const;
const OPEN_BRACKET = 0x28;

/** Writes `SRC>DEST,DIGI*,DIGI`. By custom, only the last used digipeater has a star. */
export function writeRoute(out: ByteWriter, { src, dest, via }: Frame): void {
  out.text(src.toString());
  out.byte(0x3e);
  out.text(dest.toString());
  for (let i = 0; i < via.length; i++) {
    out.byte(0x2c);
    out.text(via[i].address.toString());
    if (via[i].repeated && !(i + 1 < via.length && via[i + 1].repeated)) out.byte(0x2a);
  }
}

/**
 * Writes a TNC2 monitor line, without its end. That format knows only UI frames of plain text, so
 * any other frame has its control field in brackets after the colon, as Dire Wolf prints it.
 */
export function writeMonitorLine(out: ByteWriter, frame: Frame): void {
  writeRoute(out, frame);
  out.byte(0x3a);
  let info = frame.info;
  if (frame.type !== "UI" || frame.pid !== PID_TEXT || frame.pf) {
    writeControl(out, frame);
  } else if (info[0] === OPEN_BRACKET && /^\([A-Z]+ (cmd|res|cc=)/.test(frame.text)) {
    out.text("<0x28>");
    info = info.subarray(1);
  }
  writePrintable(out, info);
  // Editors drop a space at the end of a line.
  if (info[info.length - 1] === SPACE) {
    out.length--;
    out.text("<0x20>");
  }
}

function writeControl(out: ByteWriter, { type, cr, ns, nr, pf, pid, modulo }: Frame): void {
  out.byte(OPEN_BRACKET);
  out.text(type);
  out.text(ROLES[cr]);
  if (ns !== undefined) out.text(`, n(s)=${ns}`);
  if (nr !== undefined) out.text(`, n(r)=${nr}`);
  out.text(POLL_NAMES[cr]);
  out.byte(pf ? 0x31 : 0x30);
  if (pid !== undefined) out.text(`, pid=0x${hexByte(pid)}`);
  if (modulo === 128) out.text(", mod=128");
  out.byte(0x29);
}

import { toByteString } from "../../base/text_encoding.ts";
import { ADDRESS_LENGTH } from "../../ax25/frame/address_field.ts";
import { isSType, PID_NAMES, PID_TEXT } from "../../ax25/frame/control.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import { type Message, TRACE } from "./protocol.ts";

/** Where XRouter's names differ from AX.25's. */
const TYPE_NAMES: Readonly<Record<string, string>> = { SABM: "C", DISC: "D", U: "?" };

export function isTraced({ type }: Frame, dir: Direction, flags: number): boolean {
  if (isSType(type) && !(flags & TRACE.supervisory)) return false;
  return (flags & (dir === "tx" ? TRACE.sent : TRACE.received)) !== 0;
}

/** A frame as the fields of a trace socket's `recv`. */
export function traceFields(frame: Frame, dir: Direction): Message {
  const { src, dest, via, type, cr, pf, nr, ns, pid, info } = frame;
  const hasBytes = frame.raw || dir === "tx";
  return {
    action: dir === "tx" ? "sent" : "rcvd",
    srce: `${src}`,
    dest: `${dest}`,
    digis: via.length === 0
      ? undefined
      : via.map(({ address, repeated }) => ({ digiCall: `${address}`, repeated })),
    ctrl: hasBytes ? encodeFrame(frame)[(2 + via.length) * ADDRESS_LENGTH] : undefined,
    frametype: TYPE_NAMES[type] ?? type,
    rseq: nr,
    tseq: ns,
    cr: { command: "C", response: "R", legacy: "V1" }[cr],
    pf: pf ? cr === "response" ? "F" : "P" : undefined,
    ...pid !== undefined && {
      ilen: info.length,
      pid,
      ptcl: pid === PID_TEXT ? "DATA" : PID_NAMES.get(pid) ?? "?",
      data: toByteString(info),
    },
  };
}

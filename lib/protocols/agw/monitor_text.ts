import { concat, hexByte, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { printable } from "../../base/printable.ts";
import { hasPidField, isSType } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { formatHop } from "../../ax25/frame/path.ts";
import { readText } from "./message.ts";
import { CR } from "../../base/ascii.ts";

/**
 * What can be read from the data of `U`, `I`, `S` or `T`. Engines differ in the rest.
 *
 * @internal Public as part of `AgwMonitored`.
 */
export interface AgwMonitorText {
  /** The first line, safe to print: `1:Fm N0CALL To ID <UI pid=F0 Len=2 >[12:34:56]`. */
  readonly text: string;
  /** The digipeaters, with whatever stars the engine gave them. */
  readonly via: readonly string[];
  /** The frame's type, such as `UI` or `SABM`, if the engine's spelling is known. */
  readonly type?: string;
  /** The PID, in a frame that has one. */
  readonly pid?: number;
  /** Some engines cut this at a NUL, or take control characters out. */
  readonly info: Uint8Array;
}

/** The kind of message in which a received frame is monitored. An own frame goes in `T`. */
export function monitorKind({ type }: Frame): "U" | "I" | "S" {
  return type === "UI" ? "U" : type === "I" ? "I" : "S";
}

/** Monitor text as AGWPE writes it. The port counts from 0, and the time is shown in UTC. */
export function encodeMonitorText(frame: Frame, port: number, time: number): Uint8Array {
  const { src, dest, via } = frame;
  const hops = via.map(formatHop);
  const route = `Fm ${src} To ${dest}${hops.length > 0 ? ` Via ${hops.join(",")}` : ""}`;
  const clock = new Date(time).toISOString().slice(11, 19);
  const line = ` ${port + 1}:${route} <${describeControl(frame)}>[${clock}]\r`;
  const info = hasPidField(frame.type) ? frame.info : NO_BYTES;
  return concat([toBytes(line), info, toBytes(info.length > 0 ? "\r\0" : "\0")]);
}

function describeControl({ type, cr, pf, nr, ns, pid = 0, info }: Frame): string {
  if (isSType(type)) return `${type}${pf ? " P/F" : ""} R${nr} `;
  const name = pf ? `${type} ${cr === "response" ? "F" : "P"}` : type;
  if (!hasPidField(type)) return name;
  const numbers = type === "I" ? ` R${nr} S${ns}` : "";
  // pyham_pe finds the length only with a space on both sides.
  return `${name}${numbers} pid=${hexByte(pid).toUpperCase()} Len=${info.length} `;
}

export function decodeMonitorText(data: Uint8Array): AgwMonitorText {
  const end = data.includes(CR) ? data.indexOf(CR) : data.length;
  const text = printable(readText(data.subarray(0, end)).trim());
  const [, type, control = ""] = /<([A-Z]+)([^>]*)>/.exec(text) ?? [];
  const pid = /pid=(?:0x)?([\da-f]{2})/i.exec(control)?.[1];
  const length = Number(/Len=(\d+)/.exec(control)?.[1] ?? Infinity);
  return {
    text,
    via: / Via ([^ <]+)/.exec(text)?.[1].split(",") ?? [],
    type,
    pid: pid === undefined ? undefined : parseInt(pid, 16),
    info: infoIn(data.subarray(end + 1), length),
  };
}

/** Where the engine has shortened the info, `length` would reach into the trailer. */
function infoIn(rest: Uint8Array, length: number): Uint8Array {
  let end = rest.length;
  if (rest[end - 1] === 0) end--;
  if (rest[end - 1] === CR) end--;
  return rest.subarray(0, Math.min(end, length));
}

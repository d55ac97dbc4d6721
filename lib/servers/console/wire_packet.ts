import { loggedFrame, type Route } from "../../protocols/records/logged_frame.ts";
import type { Packet } from "../../ax25/packet.ts";
import type { Modulo } from "../../ax25/frame/control.ts";
import type { FrameOptions } from "../../ax25/frame/create.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { KissCommand } from "../../ax25/framing/kiss.ts";

interface WireFrame {
  /** In base64: all of a frame, or the info of one that is `logged`. */
  data: string;
  modulo?: Modulo;
  /** Set for a bad frame. */
  error?: string;
  /** Set for a KISS command. */
  command?: number;
  /** Set for a frame that cannot be encoded as AX.25, such as a line from APRS-IS. */
  logged?: { route: Route; fields: Omit<FrameOptions, keyof Route | "info"> };
}

/** A packet as JSON. The console decodes its upper layers, which spares the station the work. */
export type WirePacket = Omit<Packet, "frame"> & { frame: WireFrame };

export function packPacket(packet: Packet): WirePacket {
  return { ...packet, frame: packFrame(packet.frame) };
}

export function unpackPacket(packet: WirePacket): Packet {
  return { ...packet, frame: unpackFrame(packet.frame) };
}

function packFrame(frame: Packet["frame"]): WireFrame {
  if (frame instanceof KissCommand) return { data: frame.payload.toBase64(), command: frame.type };
  if (!(frame instanceof Frame)) return { data: frame.raw.toBase64(), error: frame.error };
  try {
    return { data: encodeFrame(frame).toBase64(), modulo: frame.modulo };
  } catch {
    const { src, dest, type, cr, pf, modulo, ns, nr, pid, info } = frame;
    const via = frame.via.map(({ address, repeated }) => ({ name: `${address}`, repeated }));
    const fields = { type: type === "U" ? undefined : type, cr, pf, modulo, ns, nr, pid };
    const route = { src: `${src}`, dest: `${dest}`, via };
    return { data: info.toBase64(), logged: { route, fields } };
  }
}

function unpackFrame({ data, modulo, error, command, logged }: WireFrame): Packet["frame"] {
  const bytes = Uint8Array.fromBase64(data);
  if (command !== undefined) return new KissCommand(command, bytes);
  if (error !== undefined) return new BadFrame(error, bytes);
  if (!logged) return decodeFrame(bytes, modulo);
  const { cr, ...fields } = logged.fields;
  try {
    return loggedFrame(logged.route, cr, { ...fields, info: bytes.length > 0 ? bytes : undefined });
  } catch {
    return new BadFrame("it has no form on the air", bytes);
  }
}

import { type FrameType, PID_TEXT } from "../../../ax25/frame/control.ts";
import { Frame } from "../../../ax25/frame/frame.ts";
import type { Packet } from "../../../ax25/packet.ts";
import { PID_ARP } from "../../../protocols/ip/arp.ts";
import { PID_IP } from "../../../protocols/ip/datagram.ts";
import { PID_NETROM } from "../../../protocols/netrom/fields.ts";
import type { Layer } from "./layer.ts";
import { aprsLayer } from "./aprs.ts";
import { arpLayer, ipLayer } from "./ip.ts";
import { netRomLayer } from "./netrom.ts";
import type { ByteWriter } from "../../../base/byte_writer.ts";
import { decodeFrmr } from "../../../ax25/frame/frmr.ts";
import { decodeSrejList } from "../../../ax25/frame/srej.ts";
import { decodeXid } from "../../../ax25/frame/xid.ts";
import { writeSafe } from "./values.ts";

/** Each layer, by the PID that carries it or by a type of frame that has no PID. */
const LAYERS: readonly (readonly [carrier: number | FrameType, create: () => Layer])[] = [
  ["XID", xidLayer],
  ["FRMR", frmrLayer],
  ["SREJ", srejLayer],
  [PID_NETROM, netRomLayer],
  [PID_IP, ipLayer],
  [PID_ARP, arpLayer],
  [PID_TEXT, aprsLayer],
];

/** The layers of one stream of frames. */
export class Layers {
  readonly #byCarrier = new Map(LAYERS.map(([carrier, create]) => [carrier, create()]));

  /** The layer that may know what the frame's info field means. */
  of({ info, pid, type }: Frame): Layer | undefined {
    return info.length > 0 ? this.#byCarrier.get(pid ?? type) : undefined;
  }

  skip({ frame }: Packet): void {
    if (frame instanceof Frame) this.of(frame)?.skip?.(frame);
  }
}

function xidLayer(): Layer {
  return { key: "xid", decode: ({ info }) => decodeXid(info), describe: writeFields };
}

function frmrLayer(): Layer {
  return { key: "frmr", decode: ({ info }) => decodeFrmr(info), describe: writeFields };
}

function srejLayer(): Layer {
  return {
    key: "srej",
    decode: ({ info, modulo }) => decodeSrejList(info, modulo),
    describe: (out, numbers) => out.text(`srej=${numbers}`),
  };
}

/** Writes `key=value` for each field, and just the name of a flag that is set. */
function writeFields(out: ByteWriter, fields: object): void {
  const words = Object.entries(fields)
    .filter(([, field]) => field !== false)
    .map(([name, field]) => field === true ? name : `${name}=${field}`);
  writeSafe(out, words.join(" "));
}

import type { ByteWriter } from "../../../base/byte_writer.ts";
import { decodeFrmr } from "../../../ax25/frame/frmr.ts";
import { decodeSrejList } from "../../../ax25/frame/srej.ts";
import { decodeXid } from "../../../ax25/frame/xid.ts";
import type { Layer } from "./layer.ts";
import { writeSafe } from "./values.ts";

export function xidLayer(): Layer {
  return { key: "xid", decode: ({ info }) => decodeXid(info), describe: writeFields };
}

export function frmrLayer(): Layer {
  return { key: "frmr", decode: ({ info }) => decodeFrmr(info), describe: writeFields };
}

export function srejLayer(): Layer {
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

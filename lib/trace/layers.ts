import type { Frame } from "../frame/frame.ts";
import { decodeFrmr } from "../frame/frmr.ts";
import { decodeSrejList } from "../frame/srej.ts";
import { decodeXid } from "../frame/xid.ts";

/** What a frame's info field means. */
export interface Layer {
  /** The key under which JSON has the value. */
  readonly key: string;
  readonly value: object;
}

/** Decodes the info field, if ax knows its protocol. Text and JSON both show what this gives. */
export function decodeLayer({ type, info, modulo }: Frame): Layer | undefined {
  if (info.length === 0) return undefined;
  switch (type) {
    case "XID":
      return layer("xid", decodeXid(info));
    case "FRMR":
      return layer("frmr", decodeFrmr(info));
    case "SREJ":
      return layer("srej", decodeSrejList(info, modulo));
    default:
      return undefined;
  }
}

function layer(key: string, value: object | undefined): Layer | undefined {
  return value && { key, value };
}

/** A layer in a few words: `key=value` for each field, and just the name of a flag that is set. */
export function describeLayer({ key, value }: Layer): string {
  if (Array.isArray(value)) return `${key}=${value}`;
  return Object.entries(value)
    .filter(([, field]) => field !== false)
    .map(([name, field]) => field === true ? name : `${name}=${field}`)
    .join(" ");
}

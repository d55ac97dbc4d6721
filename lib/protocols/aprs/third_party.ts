import { Address } from "../../ax25/frame/address.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { lenientPath } from "../../ax25/frame/path.ts";
import { textAt } from "./fields.ts";

const HEADER = /^\}([\w-]{1,12})>([\w-]{1,12})\*?((?:,[\w-]{0,32}\*?){0,32})$/;

/**
 * The frame that a third-party packet carries, if it is one. Its names need not be legal in AX.25,
 * and its info field is the very bytes that were sent.
 */
export function unwrapThirdParty(frame: Frame): Frame | undefined {
  const colon = frame.info[0] === 0x7d ? frame.info.indexOf(0x3a) : -1;
  const header = colon < 0 ? null : HEADER.exec(textAt(frame.info, 0, colon));
  if (!header) return undefined;
  return new Frame({
    ...frame,
    src: Address.lenient(header[1]),
    dest: Address.lenient(header[2]),
    via: lenientPath(header[3].split(",").slice(1)),
    info: frame.info.subarray(colon + 1),
    warning: undefined,
    raw: undefined,
  });
}

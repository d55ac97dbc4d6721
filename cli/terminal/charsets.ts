import { toBytes } from "../../lib/base/bytes.ts";
import { type Flag, oneOf } from "../command_line/command.ts";

export const CHARSET_NAMES = ["utf-8", "latin-1", "cp437"] as const;
export type CharsetName = typeof CHARSET_NAMES[number];

/** Converts the text of one connection. Neither direction ever throws. */
export interface Charset {
  readonly name: CharsetName;
  /** Takes the next bytes, which may end within a character; without any, gives what is left. */
  decode(bytes?: Uint8Array): string;
  /** A character that the set lacks becomes a question mark. */
  encode(text: string): Uint8Array;
}

const characters = (from: number, to: number): string =>
  String.fromCharCode(...Array.from({ length: to - from }, (_, i) => from + i));

// TextDecoder knows no CP437, and takes "latin1" to mean Windows-1252.
const UPPER_HALVES = {
  "latin-1": characters(0x80, 0x100),
  "cp437": "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
} as const;

export function createCharset(name: CharsetName): Charset {
  if (name === "utf-8") {
    const decoder = new TextDecoder();
    return {
      name,
      decode: (bytes?: Uint8Array): string => decoder.decode(bytes, { stream: !!bytes }),
      encode: toBytes,
    };
  }
  const table = characters(0, 0x80) + UPPER_HALVES[name];
  const byteOf = (character: string): number =>
    table.indexOf(table.includes(character) ? character : "?");
  return {
    name,
    decode: (bytes?: Uint8Array): string => Array.from(bytes ?? [], (byte) => table[byte]).join(""),
    encode: (text: string): Uint8Array => Uint8Array.from(text.normalize(), byteOf),
  };
}

export const CHARSET_FLAG: Flag<CharsetName> = {
  value: "<name>",
  help: `of the text on the air: ${CHARSET_NAMES.join(", ")} (default: utf-8)`,
  ...oneOf("a charset", CHARSET_NAMES),
};

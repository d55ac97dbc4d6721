import { unescapeBytes } from "../../base/printable.ts";
import { KISS, KISS_TIME_UNIT, KissCommand } from "../../ax25/framing/kiss.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { TncCommands } from "./tnc_settings.ts";

/** Each starts with a CR, which ends whatever the TNC has half read. */
const ENTER: Readonly<Record<NonNullable<TncCommands["tnc"]>, string>> = {
  tnc2: "\rKISS ON\rRESTART\r",
  kantronics: "\rINTFACE KISS\rRESET\r",
  kenwood: "\rTC 1\rTN 2,0\rHBAUD 1200\rKISS ON\rRESTART\r",
};
const LEAVE = "<0xc0><0xff><0xc0>";

/** The commands that put a TNC into KISS. */
export function enterCommands({ enter, tnc, bitrate }: BaseSettings & TncCommands): Uint8Array[] {
  const preset = tnc && ENTER[tnc].replace("1200", bitrate === 9600 ? "9600" : "1200");
  return commands(enter ?? preset ?? "");
}

/** The commands that take a TNC out of KISS. */
export function leaveCommands({ leave, tnc }: TncCommands): Uint8Array[] {
  return commands(leave ?? (tnc ? LEAVE : ""));
}

/** The bytes of text in which `\r`, `\n`, `\xNN` and `<0xNN>` may stand. */
export function unescapeText(text: string): Uint8Array {
  return unescapeBytes(withOneEscape(text));
}

function withOneEscape(text: string): string {
  return text
    .replace(/\\r|<0x0d>|\\x0d/gi, "\r")
    .replaceAll("\\n", "\n")
    .replace(/\\x([\da-f]{2})/gi, "<0x$1>");
}

/** Cuts after each CR. Plain text gets a last CR. */
function commands(text: string): Uint8Array[] {
  return withOneEscape(text)
    .replace(/[ -=?-~]$/, "$&\r")
    .split(/(?<=\r)/)
    .filter(Boolean)
    .map(unescapeBytes);
}

/** A KISS command for each parameter that is set. */
export function parameterCommands(settings: BaseSettings): KissCommand[] {
  const channel = settings.channel === "all" ? 0 : settings.channel;
  return (["txdelay", "persist", "slottime", "txtail", "duplex"] as const).flatMap((name) => {
    if (settings[name] === undefined) return [];
    const unit = name === "persist" || name === "duplex" ? 1 : KISS_TIME_UNIT;
    const value = Math.round(Number(settings[name]) / unit);
    return [new KissCommand(channel << 4 | KISS[name], Uint8Array.of(value))];
  });
}

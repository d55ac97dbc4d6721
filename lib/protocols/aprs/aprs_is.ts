import manifest from "../../../deno.json" with { type: "json" };
import { ByteWriter } from "../../base/byte_writer.ts";
import { concat, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { writeRoute } from "../../ax25/frame/monitor_line.ts";
import { unwrapThirdParty } from "./third_party.ts";
import { CR, LF } from "../../base/ascii.ts";

/** The longest line on APRS-IS, with its CR LF. */
export const MAX_IS_LINE = 512;

const HASH = 0x23;
const WRAPPER_FRAME = createFrame({ src: "N0CALL", dest: "N0CALL" });

/** Cuts a stream into lines, and skips those that are empty or too long. Their bytes are kept. */
export class IsLineSplitter {
  /** The start of the next line, or nothing while the rest of a long one is skipped. */
  #head: Uint8Array | undefined = NO_BYTES;

  push(chunk: Uint8Array): Uint8Array[] {
    const lines: Uint8Array[] = [];
    for (let start = 0; start < chunk.length;) {
      const end = lineEnd(chunk, start);
      const fits = this.#head && this.#head.length + end - start <= MAX_IS_LINE - 2;
      this.#head = this.#head && fits
        ? concat([this.#head, chunk.subarray(start, end)])
        : undefined;
      if (end === chunk.length) break;
      if (this.#head?.length) lines.push(this.#head);
      this.#head = NO_BYTES;
      start = end + 1;
    }
    return lines;
  }
}

export function isComment(line: Uint8Array): boolean {
  return line[0] === HASH;
}

export function textLine(text: string): Uint8Array {
  return toBytes(`${text}\r\n`);
}

/** Whether a frame is of the kind that APRS travels in. */
export function mayBeAprs({ type, pid }: Frame): boolean {
  return type === "UI" && pid === PID_TEXT;
}

/** Reads a packet from APRS-IS. It has the text form of what a third-party packet carries. */
export function parseIsLine(line: Uint8Array): Frame | undefined {
  return unwrapThirdParty(new Frame({ ...WRAPPER_FRAME, info: concat([toBytes("}"), line]) }));
}

/**
 * A frame as a line for APRS-IS, with `more` at the end of its path. Its text is cut at the first
 * line end, so that it cannot pose as another packet. Nothing is given if it is empty or too long.
 */
export function encodeIsLine(frame: Frame, more: readonly string[] = []): Uint8Array | undefined {
  const info = frame.info.subarray(0, lineEnd(frame.info, 0));
  const out = new ByteWriter(MAX_IS_LINE);
  writeRoute(out, frame);
  const line = concat([toBytes(`${[out.takeText(), ...more].join()}:`), info, textLine("")]);
  return info.length > 0 && line.length <= MAX_IS_LINE ? line : undefined;
}

function lineEnd(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== CR && bytes[at] !== LF) at++;
  return at;
}

/** How ax names itself in logins and greetings. */
export const SOFTWARE = `ax ${manifest.version}`;

/** Who a client of APRS-IS says it is, and what it wants to be sent. */
export interface IsLogin {
  readonly call: string;
  readonly passcode: number;
  readonly serverFilter?: string;
}

export function loginText({ call, passcode, serverFilter }: IsLogin): string {
  const filter = serverFilter ? ` filter ${serverFilter}` : "";
  return `user ${call} pass ${passcode} vers ${SOFTWARE}${filter}`;
}

/** The name in a client's login line, if that is what the line is. */
export function loginName(text: string): string | undefined {
  return /^user +([\w-]{1,12})(?: |$)/i.exec(text)?.[1];
}

/** Reads a server's answer to a login, if that is what the line is. */
export function parseLoginAnswer(text: string): { verified: boolean } | undefined {
  const status = /^#\s*logresp +\S+ +(\w+)/i.exec(text)?.[1];
  return status === undefined ? undefined : { verified: status.toLowerCase() === "verified" };
}

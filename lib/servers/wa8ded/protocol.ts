import { concat, hexByte } from "../../base/bytes.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import { hasPidField } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { BACKSPACE, CAN, CR, ESC, NAK, SOH, SPACE } from "../../base/ascii.ts";

export const MAX_PAYLOAD = 256;
const HEADER_LENGTH = 3;
/**
 * A host resynchronises by sending SOH. Five of them form a whole request: a header and two bytes.
 */
const RESYNC_LENGTH = 5;

/** The reply codes, which are sent as the second byte. */
export const CODE = {
  ok: 0,
  text: 1,
  failure: 2,
  status: 3,
  header: 4,
  headerWithData: 5,
  monitored: 6,
  data: 7,
} as const;

export interface Reply {
  readonly code: number;
  readonly body?: string | Uint8Array;
}

export type Request =
  | { readonly type: "data"; readonly channel: number; readonly bytes: Uint8Array }
  | { readonly type: "command"; readonly channel: number; readonly text: string }
  /** From terminal mode: a command, and what a TNC would show of the typing. */
  | { readonly type: "typed" | "echo"; readonly text: string };

/** Splits a host's bytes into requests. A change of mode applies from the next byte. */
export class RequestParser {
  isHostMode = false;
  /** An unfinished request never times out, since resynchronising depends on completing it. */
  readonly #bytes: number[] = [];
  #sohCount = 0;

  *push(chunk: Uint8Array): Generator<Request> {
    for (const byte of chunk) {
      yield* this.isHostMode ? this.#hostModeByte(byte) : this.#terminalByte(byte);
    }
  }

  #hostModeByte(byte: number): Request[] {
    const bytes = this.#bytes;
    if (bytes.push(byte) <= HEADER_LENGTH + (bytes[2] ?? 0)) return [];
    const [channel, kind, , ...payload] = bytes.splice(0);
    return kind === 0
      ? [{ type: "data", channel, bytes: Uint8Array.from(payload) }]
      : [{ type: "command", channel, text: String.fromCharCode(...payload) }];
  }

  #terminalByte(byte: number): Request[] {
    const line = this.#bytes;
    const echo = (text: string): Request => ({ type: "echo", text });
    this.#sohCount = byte === SOH ? this.#sohCount + 1 : 0;
    if (this.#sohCount === RESYNC_LENGTH) {
      // This lets a host that was in host mode resume after ax has restarted.
      line.length = this.#sohCount = 0;
      this.isHostMode = true;
      return [{ type: "command", channel: SOH, text: String.fromCharCode(SOH, SOH) }];
    }
    if (byte === CR) {
      const [first, ...rest] = line.splice(0);
      return [
        echo("\r\n"),
        ...first === ESC ? [{ type: "typed", text: String.fromCharCode(...rest) } as const] : [],
      ];
    }
    if (byte === CAN || byte === NAK || byte === ESC) line.length = 0;
    if (byte === BACKSPACE) return line.pop() === undefined ? [] : [echo("\b \b")];
    if (byte < SPACE && byte !== ESC || line.length >= MAX_PAYLOAD) return [];
    line.push(byte);
    return [echo(byte === ESC ? "* " : String.fromCharCode(byte))];
  }
}

export function encodeReply(channel: number, { code, body = "" }: Reply): Uint8Array {
  const head = Uint8Array.of(channel, code);
  if (code === CODE.ok) return head;
  if (typeof body === "string") {
    return concat([head, fromByteString(`${body.replaceAll("\0", "")}\0`)]);
  }
  return concat([head, Uint8Array.of(body.length - 1), body]);
}

/** A monitored frame as its header and, if it has one, the start of its info. */
export function monitorReplies(frame: Frame): Reply[] {
  const { src, dest, via, type, cr, pf, nr, ns, pid = 0, info } = frame;
  const lastUsed = via.findLastIndex((hop) => hop.repeated);
  const hops = via.map(({ address }, at) => `${address}${at === lastUsed ? "*" : ""}`);
  const mark = { command: "^+", response: "v-", legacy: " !" }[cr][Number(pf)].trim();
  const body = [
    `fm ${src} to ${dest}`,
    ...hops.length > 0 ? ["via", ...hops] : [],
    `ctl ${type}${nr ?? ""}${ns ?? ""}${mark}`,
    ...hasPidField(type) ? [`pid ${hexByte(pid).toUpperCase()}`] : [],
  ].join(" ");
  if (!hasPidField(type) || info.length === 0) return [{ code: CODE.header, body }];
  const data = { code: CODE.monitored, body: info.slice(0, MAX_PAYLOAD) };
  return [{ code: CODE.headerWithData, body }, data];
}

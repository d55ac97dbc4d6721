// The server's side of RFC 6455. The runtime's own cannot take over a socket that has been read.
import { createHash } from "node:crypto";
import { ByteQueue } from "../../core/byte_queue.ts";
import { concat, NO_BYTES } from "../../core/bytes.ts";
import { AxError } from "../../core/errors.ts";
import { printable } from "../../core/printable.ts";
import { MAX_MESSAGE } from "./protocol.ts";

const KEY_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
export const OPCODE = { more: 0, text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;
const [FINAL, RESERVED, MASKED, MASK_LENGTH] = [0x80, 0x70, 0x80, 4];
/** These stand for a length that follows in two bytes, and in eight. */
const [MEDIUM, LONG] = [126, 127];

/** The answer to an HTTP request's head, and why it is a refusal if it is one. */
export function handshake(
  head: string,
  origins: readonly string[],
): { response: string; problem?: string } {
  const header = (name: string): string | undefined =>
    new RegExp(`^${name}:(.*)$`, "im").exec(head)?.[1].trim();
  const refuse = (status: string, problem: string): { response: string; problem: string } => ({
    response: `HTTP/1.1 ${status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`,
    problem,
  });
  const [origin, key] = [header("origin"), header("sec-websocket-key")];
  if (!/^GET \/rhp[ ?]/.test(head)) return refuse("404 Not Found", "its path is not /rhp");
  if (!key || !/^websocket$/i.test(header("upgrade") ?? "")) {
    return refuse("400 Bad Request", "it did not ask for a WebSocket");
  }
  // Only browsers name an origin, and they let any page connect.
  if (origin !== undefined && !origins.includes(origin)) {
    return refuse(
      "403 Forbidden",
      `its page is from ${printable(origin)}, which is not in origins`,
    );
  }
  const accept = createHash("sha1").update(key + KEY_SUFFIX).digest("base64");
  return {
    response: "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n" +
      `Sec-WebSocket-Accept: ${accept}\r\n\r\n`,
  };
}

export function encodeWebSocket(opcode: number, payload: Uint8Array = NO_BYTES): Uint8Array {
  const { length } = payload;
  const size = length < MEDIUM ? [length] : [MEDIUM, length >> 8, length];
  return concat([Uint8Array.of(FINAL | opcode, ...size), payload]);
}

/** Takes a client's whole messages and control frames from a queue. It throws on a broken frame. */
export class WebSocketReader {
  readonly #fragments = new ByteQueue();

  *take(queue: ByteQueue): Generator<{ opcode: number; payload: Uint8Array }> {
    while (queue.length >= 2) {
      const bytes = queue.peek();
      const [opcode, size] = [bytes[0] & 15, bytes[1] & ~MASKED];
      const isControl = opcode >= OPCODE.close;
      if (bytes[0] & RESERVED || !(bytes[1] & MASKED) || isControl && size >= MEDIUM) {
        throw new AxError("it sent a broken WebSocket frame");
      }
      const length = size === MEDIUM ? bytes[2] << 8 | bytes[3] : size;
      if (size === LONG || !isControl && this.#fragments.length + length > MAX_MESSAGE) {
        throw new AxError("it sent a message of over 64 KiB");
      }
      const maskAt = size === MEDIUM ? 4 : 2;
      const start = maskAt + MASK_LENGTH;
      if (bytes.length < start + length) return;
      const payload = bytes.subarray(start, start + length)
        .map((byte, at) => byte ^ bytes[maskAt + at % MASK_LENGTH]);
      queue.drop(start + length);
      if (isControl) {
        yield { opcode, payload };
        continue;
      }
      this.#fragments.push(payload);
      if (bytes[0] & FINAL) yield { opcode: OPCODE.text, payload: this.#fragments.take() };
    }
  }
}

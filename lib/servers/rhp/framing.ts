import { ByteQueue } from "../../core/byte_queue.ts";
import { AxError } from "../../core/errors.ts";
import { fromByteString, toByteString } from "../../core/text_encoding.ts";
import { withLength } from "./protocol.ts";
import { encodeWebSocket, handshake, OPCODE, WebSocketReader } from "./websocket.ts";

const MAX_HEAD = 8192;
const HEAD_END = "\r\n\r\n";
const LENGTH_SIZE = 2;

/** Delimits one client's messages: by length or as a WebSocket, whichever its first bytes show. */
export class Framing {
  /** Whether the client has said goodbye. */
  isClosed = false;

  readonly #origins: readonly string[];
  readonly #write: (bytes: Uint8Array) => void;
  readonly #unread = new ByteQueue();
  #kind: "lengths" | WebSocketReader | undefined;

  constructor(origins: readonly string[], write: (bytes: Uint8Array) => void) {
    this.#origins = origins;
    this.#write = write;
  }

  send(message: Uint8Array): void {
    if (this.isClosed) return;
    this.#write(
      this.#kind === "lengths" ? withLength(message) : encodeWebSocket(OPCODE.text, message),
    );
  }

  /** Gives whole messages. An `AxError` means that no more can be found. */
  *push(chunk: Uint8Array): Generator<Uint8Array> {
    const unread = this.#unread;
    unread.push(chunk);
    const kind = this.#kind ??= this.#recognise();
    while (kind === "lengths" && unread.length >= LENGTH_SIZE) {
      const [high, low] = unread.peek();
      const whole = LENGTH_SIZE + (high << 8 | low);
      if (unread.length < whole) return;
      yield unread.take(whole).subarray(LENGTH_SIZE);
    }
    for (const { opcode, payload } of kind instanceof WebSocketReader ? kind.take(unread) : []) {
      if (opcode === OPCODE.text) yield payload;
      if (opcode === OPCODE.ping) this.#write(encodeWebSocket(OPCODE.pong, payload));
      if (opcode !== OPCODE.close) continue;
      this.isClosed = true;
      return this.#write(encodeWebSocket(OPCODE.close, payload.subarray(0, 2)));
    }
  }

  #recognise(): "lengths" | WebSocketReader | undefined {
    const text = toByteString(this.#unread.peek().subarray(0, MAX_HEAD));
    if (text.length <= LENGTH_SIZE) return undefined;
    // A web page could otherwise hide requests in the body of a POST.
    if (!/^[A-Z]{3}/.test(text)) return "lengths";
    if (!text.includes(HEAD_END)) {
      if (text.length < MAX_HEAD) return undefined;
      throw new AxError("its HTTP request does not end");
    }
    const head = toByteString(this.#unread.take(text.indexOf(HEAD_END) + HEAD_END.length));
    const { response, problem } = handshake(head, this.#origins);
    this.#write(fromByteString(response));
    if (problem) throw new AxError(problem);
    return new WebSocketReader();
  }
}

import type { Buffer } from "node:buffer";
import { on } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import { Duplex } from "node:stream";
// @ts-types="@types/ws"
import { type WebSocket, WebSocketServer } from "ws";
import { ByteQueue } from "../../base/byte_queue.ts";
import { concat, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { toByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import { withLength } from "./protocol.ts";

const LENGTH_SIZE = 2;
const MAX_MESSAGE_LENGTH = 0xffff;
const MAX_HTTP_HEADER = 8192;

/** How one client's messages are delimited. */
interface Framing {
  /** Throws an `AxError` if the framing is broken. */
  readonly messages: AsyncIterable<Uint8Array>;
  send(message: Uint8Array): void;
}

/** Tells a length prefix from a WebSocket request. Returns undefined if the client leaves first. */
export async function detectFraming(
  client: Client,
  origins: readonly string[],
): Promise<Framing | undefined> {
  const rest = client.chunks({ browsers: true });
  let first = NO_BYTES;
  while (first.length <= LENGTH_SIZE) {
    const { done, value } = await rest.next();
    if (done) return undefined;
    first = concat([first, value]);
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield first;
    yield* rest;
  }
  // Every HTTP method goes here, or a web page could smuggle requests in the body of a POST.
  if (/^[A-Z]{3}/.test(toByteString(first))) return acceptWebSocket(client, chunks(), origins);
  return {
    messages: lengthPrefixed(chunks()),
    send: (message) => client.send(withLength(message)),
  };
}

async function* lengthPrefixed(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unread = new ByteQueue();
  for await (const chunk of chunks) {
    unread.push(chunk);
    while (unread.length >= LENGTH_SIZE) {
      const [high, low] = unread.peek();
      const whole = LENGTH_SIZE + (high << 8 | low);
      if (unread.length < whole) break;
      yield unread.take(whole).subarray(LENGTH_SIZE);
    }
  }
}

/**
 * Performs the WebSocket handshake, and rejects if the request is refused. It uses `ws` because
 * Deno's own server cannot take over a socket that has already been read.
 */
function acceptWebSocket(
  client: Client,
  chunks: AsyncIterator<Uint8Array>,
  origins: readonly string[],
): Promise<Framing | undefined> {
  const { promise, resolve, reject } = Promise.withResolvers<Framing | undefined>();
  const socket = socketOf(client, chunks).on("close", () => resolve(undefined));
  const refuse = (status: number, problem: string): void => {
    const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, "Connection: close"];
    client.send(toBytes(`${head.join("\r\n")}\r\nContent-Length: 0\r\n\r\n`));
    reject(new AxError(problem));
    socket.destroy();
  };
  const onFault = ({ message }: Error): void => refuse(400, `its request is faulty: ${message}`);
  const upgrade = (request: IncomingMessage, _: Duplex, rest: Buffer): void => {
    const { url = "", headers: { origin } } = request;
    if (!/^\/rhp(\?|$)/.test(url)) return refuse(404, "its path is not /rhp");
    // Browsers let any page open a WebSocket, so its origin is checked. Programs send none.
    if (origin !== undefined && !origins.includes(origin)) {
      return refuse(403, `its page is from ${origin}, which is not in origins`);
    }
    new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_LENGTH })
      .on("wsClientError", onFault)
      .handleUpgrade(request, socket, rest, (webSocket) => resolve(webSocketFraming(webSocket)));
  };
  const onPlainHttp = (): void => refuse(400, "it did not ask for a WebSocket");
  createServer({ maxHeaderSize: MAX_HTTP_HEADER, requireHostHeader: false }, onPlainHttp)
    .on("connect", onPlainHttp).on("upgrade", upgrade).on("clientError", onFault)
    .emit("connection", socket);
  return promise;
}

function webSocketFraming(webSocket: WebSocket): Framing {
  // The socket is not read while messages wait for their answers.
  const events = on(webSocket.on("error", () => {}), "message", {
    close: ["close"],
    highWaterMark: 1,
  });
  async function* messages(): AsyncGenerator<Uint8Array> {
    try {
      for await (const [message] of events) yield message;
    } catch (error) {
      if (codeOf(error)?.endsWith("_LENGTH")) throw new AxError("it sent a message of over 64 KiB");
      throw new AxError(`its WebSocket is faulty: ${messageOf(error)}`);
    }
  }
  return { messages: messages(), send: (message) => webSocket.send(message, { binary: false }) };
}

/** Wraps a client as a Node socket. Writes never wait, since the client's queue is capped. */
function socketOf(client: Client, chunks: AsyncIterator<Uint8Array>): Duplex {
  const socket: Duplex = new Duplex({
    read: (): void => void chunks.next().then(({ value = null }) => socket.push(value)),
    write: (bytes: Uint8Array, _, done): void => (client.send(bytes), done()),
  });
  client.signal.addEventListener("abort", () => socket.destroy());
  return socket.on("error", () => {}).on("finish", () => socket.destroy());
}

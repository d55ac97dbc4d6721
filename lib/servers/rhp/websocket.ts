// The runtime's own WebSocket server cannot take over a socket that has been read, and ws can.
import type { Buffer } from "node:buffer";
import { on } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import { Duplex } from "node:stream";
// @ts-types="@types/ws"
import { type WebSocket, WebSocketServer } from "ws";
import { toBytes } from "../../base/bytes.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import { type Framing, MAX_MESSAGE } from "./protocol.ts";

const MAX_HEAD = 8192;

/** Answers a client's request for a WebSocket, or throws why not. Nothing means that it left. */
export function acceptWebSocket(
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
  const broken = ({ message }: Error): void => refuse(400, `its request is faulty: ${message}`);
  const upgrade = (request: IncomingMessage, _: Duplex, rest: Buffer): void => {
    const { url = "", headers: { origin } } = request;
    if (!/^\/rhp(\?|$)/.test(url)) return refuse(404, "its path is not /rhp");
    // Only browsers name an origin, and they let any page connect.
    if (origin !== undefined && !origins.includes(origin)) {
      return refuse(403, `its page is from ${origin}, which is not in origins`);
    }
    new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE })
      .on("wsClientError", broken)
      .handleUpgrade(request, socket, rest, (webSocket) => resolve(framingOver(webSocket)));
  };
  const other = (): void => refuse(400, "it did not ask for a WebSocket");
  createServer({ maxHeaderSize: MAX_HEAD, requireHostHeader: false }, other)
    .on("connect", other).on("upgrade", upgrade).on("clientError", broken)
    .emit("connection", socket);
  return promise;
}

function framingOver(webSocket: WebSocket): Framing {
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

/** A client as Node's kind of socket. Writing never waits, for the client has a capped queue. */
function socketOf(client: Client, chunks: AsyncIterator<Uint8Array>): Duplex {
  const socket: Duplex = new Duplex({
    read: (): void => void chunks.next().then(({ value = null }) => socket.push(value)),
    write: (bytes: Uint8Array, _, done): void => (client.send(bytes), done()),
  });
  client.signal.addEventListener("abort", () => socket.destroy());
  return socket.on("error", () => {}).on("finish", () => socket.destroy());
}

// HTTP on a listener's client: the runtime's server parses and frames, and the listener has the
// say on who may connect. A connection carries one request, so that none lies idle.
import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { Duplex } from "node:stream";
import type { Clock } from "../../base/clock.ts";
import type { Client } from "../../net/listening/client.ts";

/** How long a client gets to send its request, and to take each piece of the reply. */
const PATIENCE = 30_000;
const PIECE = 64 * 1024;

export interface HttpRequest {
  readonly method: string;
  /** The path and query, as they were sent. */
  readonly target: string;
  readonly client: Client;
  /** Aborted once the client has no more to say, which is how a reader of a stream leaves. */
  readonly signal: AbortSignal;
  header(name: string): string | undefined;
}

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  /** The next part of a stream is asked for only when the client has taken the last. */
  readonly body: string | AsyncIterable<string>;
}

/** Reads a client's request, and sends it what `answer` makes of it. */
export async function exchange(
  client: Client,
  clock: Clock,
  answer: (request: HttpRequest) => Reply,
): Promise<void> {
  const socket = socketOf(client, clock);
  const asked = Promise.withResolvers<[IncomingMessage, ServerResponse] | undefined>();
  const ended = new AbortController();
  let hasAsked = false;
  socket.on("error", () => {}).on("close", () => asked.resolve(undefined));
  createServer((request, response) => {
    hasAsked = true;
    asked.resolve([request, response]);
  }).emit("connection", socket);
  const read = async (): Promise<void> => {
    for await (const chunk of client.chunks({ browsers: true })) if (!hasAsked) socket.push(chunk);
    ended.abort();
    // The last chunk may have yet to be parsed.
    clock.after(0, () => asked.resolve(undefined));
  };
  read();
  // Browsers connect ahead of need, so this is not worth a line in the log.
  const late = clock.after(PATIENCE, () => client.drop());
  try {
    const pair = await asked.promise.finally(() => late.cancel());
    if (!pair) return;
    const [{ method = "", url: target = "", headers }, response] = pair;
    const header = (name: string): string | undefined => headers[name]?.toString();
    const signal = AbortSignal.any([ended.signal, client.signal]);
    await send(answer({ method, target, client, signal, header }), response);
  } finally {
    socket.destroy();
  }
}

async function send({ status, headers, body }: Reply, response: ServerResponse): Promise<void> {
  const write = (text: string): Promise<unknown> =>
    new Promise((resolve) => response.write(text, resolve));
  const isWhole = typeof body === "string";
  const length = isWhole ? { "content-length": Buffer.byteLength(body) } : {};
  response.writeHead(status, { ...headers, ...length, connection: "close" });
  if (!isWhole) { for await (const part of body) await write(part); }
  await new Promise<void>((resolve) => response.end(isWhole ? body : "", resolve));
}

/** Its writes never fail, so that whoever waits for one goes on when the client has gone. */
function socketOf(client: Client, clock: Clock): Duplex {
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let at = 0; at < bytes.length; at += PIECE) {
      client.send(bytes.subarray(at, at + PIECE));
      const late = clock.after(PATIENCE, () => client.drop("it has stopped reading"));
      await client.ready();
      late.cancel();
    }
  };
  return new Duplex({
    read: (): void => {},
    write: (bytes: Uint8Array, _, done): void => void write(bytes).then(() => done()),
  });
}

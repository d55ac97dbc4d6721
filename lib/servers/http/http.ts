// HTTP over a listener's client. node:http parses and frames, while the listener controls access.
// Each connection carries one request, so there are no idle ones to cap.
import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { Duplex } from "node:stream";
import { terminalSafeJson } from "../../analysis/text/json_values.ts";
import type { Clock } from "../../base/clock.ts";
import type { Client } from "../../net/listening/client.ts";

/** How long a client gets to send its request, and to take each piece of the reply. */
const CLIENT_TIMEOUT_MS = 30_000;
const WRITE_SIZE = 64 * 1024;

export interface HttpRequest {
  readonly method: string;
  /** The path and query, as they were sent. */
  readonly target: string;
  readonly client: Client;
  /** Aborted when the client closes its side, which ends an event stream. */
  readonly signal: AbortSignal;
  header(name: string): string | undefined;
}

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  /** A stream is read only as fast as the client takes it. */
  readonly body: string | AsyncIterable<string>;
}

/** Reads one request from a client, and sends the reply that `answer` returns. */
export async function serveRequest(
  client: Client,
  clock: Clock,
  answer: (request: HttpRequest) => Reply,
): Promise<void> {
  const socket = socketOf(client, clock);
  const parsed = Promise.withResolvers<[IncomingMessage, ServerResponse] | undefined>();
  const ended = new AbortController();
  let hasRequest = false;
  socket.on("error", () => {}).on("close", () => parsed.resolve(undefined));
  createServer((request, response) => {
    hasRequest = true;
    parsed.resolve([request, response]);
  }).emit("connection", socket);
  const read = async (): Promise<void> => {
    for await (const chunk of client.chunks({ browsers: true })) {
      if (!hasRequest) socket.push(chunk);
    }
    ended.abort();
    // The last chunk may have yet to be parsed.
    clock.after(0, () => parsed.resolve(undefined));
  };
  read();
  // Browsers open spare connections, so this timeout is not logged.
  const timeout = clock.after(CLIENT_TIMEOUT_MS, () => client.drop());
  try {
    const pair = await parsed.promise.finally(() => timeout.cancel());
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
  const isText = typeof body === "string";
  const length = isText ? { "content-length": Buffer.byteLength(body) } : {};
  response.writeHead(status, { ...headers, ...length, connection: "close" });
  if (!isText) { for await (const part of body) await write(part); }
  await new Promise<void>((resolve) => response.end(isText ? body : "", resolve));
}

/** Wraps a client as a Node socket. Writes succeed even after it has gone, so nothing hangs. */
function socketOf(client: Client, clock: Clock): Duplex {
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let at = 0; at < bytes.length; at += WRITE_SIZE) {
      client.send(bytes.subarray(at, at + WRITE_SIZE));
      const timeout = clock.after(CLIENT_TIMEOUT_MS, () => client.drop("it has stopped reading"));
      await client.ready();
      timeout.cancel();
    }
  };
  return new Duplex({
    read: (): void => {},
    write: (bytes: Uint8Array, _, done): void => void write(bytes).then(() => done()),
  });
}

/** Allows only the page's own files, no inline code, and one Trusted Types policy. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect"].map((kind) => `${kind}-src 'self'`),
  ...["base-uri", "form-action", "frame-ancestors"].map((kind) => `${kind} 'none'`),
  "require-trusted-types-for 'script'",
  "trusted-types view",
].join("; ");

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": CONTENT_SECURITY_POLICY,
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

/** A request that is answered with an error status. */
export class HttpError extends Error {
  constructor(readonly status: number, message: string, readonly details: object = {}) {
    super(message);
  }
}

export function reply(type: string, body: Reply["body"]): Reply {
  return { status: 200, headers: { ...HEADERS, "content-type": `${type}; charset=utf-8` }, body };
}

export function json(value: unknown): Reply {
  return reply("application/json", `${terminalSafeJson(value)}\n`);
}

export function errorReply({ status, message, details }: HttpError): Reply {
  const { headers, body } = json({ error: message, ...details });
  const hint = {
    ...status === 401 && { "www-authenticate": "Bearer" },
    ...status === 405 && { allow: "GET" },
  };
  return { status, headers: { ...headers, ...hint }, body };
}

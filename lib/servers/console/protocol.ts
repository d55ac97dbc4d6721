// A station and a console exchange JSON, one message to a line, with bytes in base64.
import * as v from "valibot";
import type { CloseReason, LinkStats } from "../../ax25/connection/carrier.ts";
import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import { Condition } from "../../base/condition.ts";
import { AxError } from "../../base/errors.ts";
import type { Client } from "../../net/listening/client.ts";
import type { TimedEvent } from "./controls.ts";
import type { WirePacket } from "./wire_packet.ts";

/** A console attaches only to a station with the same version. */
export const VERSION = 2;
/** How many bytes a console may send on a connection beyond those that are delivered. */
export const WINDOW = 64 * 1024;
const WRITE_SIZE = 16 * 1024;
/** With this much waiting, the other end is behind. */
const BEHIND_AT = 1024 * 1024;
const MAX_QUEUED = 32 * 1024 * 1024;

const integer = v.pipe(v.number(), v.safeInteger());
const data = v.pipe(v.string(), v.base64());
const optionalText = v.optional(v.string());
const target = v.object({
  dest: v.string(),
  port: optionalText,
  via: optionalText,
  call: optionalText,
});

/** Requests, each answered by a `done` or a `failed` with the same `id`. */
const request = v.variant("type", [
  v.object({ type: v.picklist(["view", "watch"]) }),
  v.object({ type: v.literal("connect"), target }),
  v.object({ type: v.literal("answer"), call: v.string() }),
  v.object({ type: v.literal("sendUI"), target, data }),
  v.object({
    type: v.literal("drop"),
    session: v.union([v.number(), v.pipe(v.string(), v.maxLength(80))]),
  }),
]);
export type Request = v.InferOutput<typeof request>;

const toStation = v.union([
  v.object({ type: v.literal("write"), link: integer, data }),
  v.object({ type: v.literal("busy"), link: integer, busy: v.boolean() }),
  v.object({ type: v.literal("hangUp"), link: integer }),
  // Cancels the request or subscription with this id.
  v.object({ type: v.literal("cancel"), id: integer }),
  v.intersect([request, v.object({ id: integer })]),
]);
export type ToStation = v.InferOutput<typeof toStation>;

export interface Progress {
  delivered: number;
  stats?: LinkStats;
}

export type ToConsole =
  | { type: "hello"; version: number }
  | { type: "done"; id: number; value?: unknown }
  | { type: "failed"; id: number; message: string }
  | { type: "packet"; id: number; packet: WirePacket }
  | { type: "event"; id: number; event: TimedEvent }
  | { type: "reset"; id: number }
  /** A `connect` or an `answer` has produced a connection. */
  | {
    type: "opened";
    id: number;
    link: number;
    local: string;
    remote: string;
    port: string;
    incoming: boolean;
  }
  | { type: "data"; link: number; data: string }
  | Progress & { type: "progress"; link: number }
  | Progress & { type: "ended"; link: number; reason: CloseReason };

export function encodeMessage(message: ToStation | ToConsole): Uint8Array {
  return toBytes(`${JSON.stringify(message)}\n`);
}

export function decodeToStation(line: string): ToStation {
  try {
    return v.parse(toStation, JSON.parse(line));
  } catch {
    throw new AxError("it sent something that is no console's message");
  }
}

/** The lines in a stream, none of which may have more than `maxLength` characters. */
export async function* linesIn(
  chunks: AsyncIterable<Uint8Array>,
  maxLength: number,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let partial = "";
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? "";
    if (partial.length > maxLength) throw new AxError("it sent a message that is too long");
    yield* lines;
  }
}

/**
 * Queues messages without waiting. A message may be longer than the `Client`'s own queue allows.
 */
export class Outbox<Message extends ToConsole | ToStation> {
  readonly #client: Client;
  readonly #queue = new ByteQueue();
  readonly #progress = new Condition();
  #draining = false;

  constructor(client: Client) {
    this.#client = client;
  }

  get isBehind(): boolean {
    return this.#queue.length >= BEHIND_AT;
  }

  send(message: Message): void {
    if (this.#queue.length > MAX_QUEUED) this.#client.drop("it has stopped reading");
    if (this.#client.signal.aborted) return;
    this.#queue.push(encodeMessage(message));
    if (!this.#draining) this.#drain();
  }

  /** Waits until the other end is not behind, or has gone. */
  room(): Promise<void> {
    return this.#progress.until(() => !this.isBehind);
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    while (this.#queue.length > 0) {
      this.#client.send(this.#queue.take(WRITE_SIZE));
      this.#progress.changed();
      await this.#client.ready();
    }
    this.#draining = false;
  }
}

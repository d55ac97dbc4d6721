// A station and a console speak JSON, a message a line, with bytes in base64.
import * as v from "valibot";
import { toBytes } from "../../base/bytes.ts";
import type { CloseReason, LinkStats } from "../../ax25/connection/carrier.ts";
import { AxError } from "../../base/errors.ts";
import type { TimedEvent } from "./controls.ts";
import type { WirePacket } from "./wire_packet.ts";

/** Both ends must have the same. */
export const VERSION = 2;
/** How many bytes a console may send on a connection beyond those that are delivered. */
export const WINDOW = 64 * 1024;

const whole = v.pipe(v.number(), v.safeInteger());
const data = v.pipe(v.string(), v.base64());
const maybeText = v.optional(v.string());
const target = v.object({ dest: v.string(), port: maybeText, via: maybeText, call: maybeText });

/** What is answered by a `done` or a `failed` with the same `id`. */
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
  v.object({ type: v.literal("write"), link: whole, data }),
  v.object({ type: v.literal("busy"), link: whole, busy: v.boolean() }),
  v.object({ type: v.literal("hangUp"), link: whole }),
  // This ends what the request with its id began.
  v.object({ type: v.literal("cancel"), id: whole }),
  v.intersect([request, v.object({ id: whole })]),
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
  /** A connection has come of a `connect` or an `answer`. */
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

/** The lines in a stream, none of which may have more than `longest` characters. */
export async function* linesIn(
  chunks: AsyncIterable<Uint8Array>,
  longest: number,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let begun = "";
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = begun + lines[0];
    begun = lines.pop() ?? "";
    if (begun.length > longest) throw new AxError("it sent a message that is too long");
    yield* lines;
  }
}

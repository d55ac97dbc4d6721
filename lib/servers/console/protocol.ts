import { toBytes } from "../../core/bytes.ts";
import type { CloseReason, LinkStats } from "../../core/carrier.ts";
import { AxError } from "../../core/errors.ts";
import type { Target, TimedEvent } from "./controls.ts";
import type { WirePacket } from "./wire_packet.ts";

/** A station and a console speak JSON, a message a line, with bytes in base64. Both need this. */
export const VERSION = 1;
/** How many bytes a console may send on a connection beyond those that are delivered. */
export const WINDOW = 64 * 1024;

/** What is answered by a `done` or a `failed` with the same `id`. */
export type Request =
  | { type: "view" | "watch" }
  | { type: "connect"; target: Target }
  | { type: "answer"; call: string }
  | { type: "sendUI"; target: Target; data: string }
  | { type: "drop"; session: number };

export type ToStation =
  | Request & { id: number }
  /** Ends what the request with this id began. */
  | { type: "cancel"; id: number }
  | { type: "write"; link: number; data: string }
  | { type: "busy"; link: number; busy: boolean }
  | { type: "hangUp"; link: number };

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

/** The messages in a stream, none of which may have more than `longest` characters. */
export async function* messagesIn<T>(
  chunks: AsyncIterable<Uint8Array>,
  longest: number,
): AsyncGenerator<T> {
  const decoder = new TextDecoder();
  let begun = "";
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = begun + lines[0];
    begun = lines.pop() ?? "";
    if (begun.length > longest) throw new AxError("it sent a message that is too long");
    for (const line of lines) yield JSON.parse(line);
  }
}

import * as v from "valibot";
import { concat, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { printable } from "../../base/printable.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { BadFrame, Frame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import { encodeKiss, KissCommand } from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import type { DropCause, DropDetails, StationReception } from "../common/interface.ts";

/**
 * What the holder of a device and its guests say to each other, framed as KISS with the kind in
 * the command's place. Releases must understand each other: add kinds at the end, and ignore others.
 */
const KINDS = [
  // From the holder. `done` answers each request, and holds the error if there was one.
  ...["welcome", "heard", "sent", "command", "damaged", "notice", "done"],
  // From a guest.
  ...["send", "configure", "drain"],
  // From the holder: the number of a `send` that has been on the air, and the cause of a drop.
  ...["left", "dropped"],
] as const;

const DROP = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    cause: v.picklist(["checksum", "oversize", "malformed", "stranger", "unroutable", "overflow"]),
    channel: v.optional(v.pipe(v.number(), v.integer())),
    message: v.optional(v.pipe(v.string(), v.transform((text: string) => printable(text)))),
  }),
);

export type Kind = typeof KINDS[number];

export interface Message {
  readonly kind: Kind | undefined;
  readonly channel: number;
  readonly payload: Uint8Array;
}

export function encode(
  kind: Kind,
  payload: string | Uint8Array = NO_BYTES,
  channel: number = 0,
): Uint8Array {
  return encodeKiss(
    channel << 4 | KINDS.indexOf(kind),
    toBytes(payload).subarray(0, MAX_FRAME_LENGTH),
  );
}

export async function* messagesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Message> {
  const found: Message[] = [];
  const deframer = new KissDeframer({
    frame: (type: number, payload: Uint8Array): void =>
      void found.push({ kind: KINDS[type & 15], channel: type >> 4, payload }),
    damaged: (): void => {},
  });
  for await (const chunk of chunks) {
    deframer.push(chunk);
    yield* found.splice(0);
  }
}

export function textOf({ payload }: Pick<Message, "payload">): string {
  return new TextDecoder().decode(payload);
}

export function encodeReception({ frame, channel, dir }: StationReception): Uint8Array {
  if (frame instanceof KissCommand) {
    return encode("command", concat([Uint8Array.of(frame.type), frame.payload]), channel);
  }
  if (frame instanceof BadFrame) {
    return encode("damaged", concat([toBytes(`${frame.error}\0`), frame.raw]), channel);
  }
  const bytes = frame instanceof Frame ? encodeFrame(frame) : frame;
  return encode(dir === "tx" ? "sent" : "heard", bytes, channel);
}

/** The reception that a message carries, if it carries one. */
export function receptionIn({ kind, channel, payload }: Message): StationReception | undefined {
  if (kind === "heard") return { frame: payload, channel };
  if (kind === "sent") return { frame: payload, channel, dir: "tx" };
  if (kind === "command" && payload.length > 0) {
    return { frame: new KissCommand(payload[0], payload.slice(1)), channel };
  }
  if (kind !== "damaged") return undefined;
  const end = payload.indexOf(0);
  const error = printable(textOf({ payload: payload.subarray(0, end) }));
  return { frame: new BadFrame(error, payload.subarray(end + 1)), channel };
}

/** The drop that a `dropped` tells of, unless it is unreadable or its cause is a later release's. */
export function dropIn(message: Message): DropDetails & { cause: DropCause } | undefined {
  const drop = v.safeParse(DROP, textOf(message));
  return drop.success ? drop.output : undefined;
}

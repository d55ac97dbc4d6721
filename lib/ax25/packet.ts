import { type BadFrame, Frame } from "./frame/frame.ts";
import type { Direction, Matcher } from "./frame/matchers.ts";
import type { KissCommand } from "./framing/kiss.ts";

/** Something that passed a port or stands in a capture, with where and when. */
export interface Packet {
  /** A `Frame`, a `BadFrame`, or else a KISS command with its `type` byte and `payload`. */
  readonly frame: Frame | BadFrame | KissCommand;
  /** The port's name. Where a capture has no names, it is the channel's number. */
  readonly port: string;
  /** The site and port that heard or sent it, if it is only reported here, as `HILL/vhf`. */
  readonly origin?: string;
  /** The KISS channel, from 0 to 15. */
  readonly channel: number;
  /** Milliseconds since 1970, if known. */
  readonly time: number | undefined;
  /** Whether it was heard or sent, if known. */
  readonly dir: Direction | undefined;
}

/**
 * Whether a packet gets through a filter, if there is one. Bad frames and KISS commands have no
 * fields to match. A frame of unknown direction counts as heard.
 */
export function passesFilter(filter: Matcher | undefined, { frame, port, dir }: Packet): boolean {
  if (!filter) return true;
  return frame instanceof Frame && filter(frame, { name: port, gateway: false }, dir ?? "rx");
}

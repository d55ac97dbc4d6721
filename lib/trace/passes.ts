import type { Packet } from "../capture/packet.ts";
import { Frame } from "../frame/frame.ts";
import type { Matcher } from "../frame/matchers.ts";

/**
 * Whether a packet gets through a filter, if there is one. Bad frames and KISS commands have no
 * fields to match. A frame of unknown direction counts as heard.
 */
export function passes(filter: Matcher | undefined, { frame, port, dir }: Packet): boolean {
  if (!filter) return true;
  return frame instanceof Frame && filter(frame, { name: port, gateway: false }, dir ?? "rx");
}

import type { Packet } from "../../ax25/packet.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import type { Matcher } from "../../ax25/frame/matchers.ts";

/**
 * Whether a packet gets through a filter, if there is one. Bad frames and KISS commands have no
 * fields to match. A frame of unknown direction counts as heard.
 */
export function passes(filter: Matcher | undefined, { frame, port, dir }: Packet): boolean {
  if (!filter) return true;
  return frame instanceof Frame && filter(frame, { name: port, gateway: false }, dir ?? "rx");
}

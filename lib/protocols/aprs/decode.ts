import type { Frame } from "../../ax25/frame/frame.ts";
import { Definitions } from "./definitions.ts";
import type { AprsPacket, Draft } from "./packet.ts";
import { parseAprs } from "./parse.ts";

/**
 * Reads a frame as APRS, or gives nothing if it is not that. It never throws: a malformed packet
 * has what could be read and a `warning`.
 *
 * ```ts
 * import { createFrame } from "@ax25/ax";
 * import { decodeAprs } from "@ax25/ax/aprs";
 *
 * const frame = createFrame({ src: "N0CALL", dest: "APZAX", info: "!5130.00N/00007.50W-Home" });
 * decodeAprs(frame)?.latitude; // 51.5
 * ```
 */
export function decodeAprs(frame: Frame): AprsPacket | undefined {
  const packet = parseAprs(frame);
  return packet && tidy(packet);
}

/**
 * Decodes frames in order, and applies each station's telemetry definitions to its telemetry.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { AprsDecoder, isAprs, isNear } from "@ax25/ax/aprs";
 *
 * const { router } = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * const decoder = new AprsDecoder();
 * router.on(isAprs(), (frame) => console.log(decoder.decode(frame)?.telemetry?.channels));
 * router.on(isNear("IO91wm", 30), (frame) => console.log(`${frame.src} is near`));
 * ```
 */
export class AprsDecoder {
  readonly #definitions = new Definitions();

  /** As {@link decodeAprs}, with `telemetry.channels` once the definitions have been heard. */
  decode(frame: Frame): AprsPacket | undefined {
    const packet = decodeAprs(frame);
    if (packet) this.#definitions.follow(packet, frame.src.toString(), frame.info.length);
    return packet;
  }
}

function tidy(draft: Draft): AprsPacket {
  const { name, text, comment, inner } = draft;
  return defined({
    ...draft,
    name: name?.toString(),
    text: text?.toString(),
    comment: comment?.toString(),
    inner: inner && defined({ ...inner, aprs: inner.aprs && tidy(inner.aprs) }),
  });
}

function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/**
 * APRS: reading, making and picking packets.
 *
 * @module
 */
export { AprsDecoder, decodeAprs } from "./protocols/aprs/decode.ts";
export { type AprsOptions, encodeAprs } from "./protocols/aprs/encode.ts";
export { type AprsKind, isAprs, isNear } from "./protocols/aprs/matchers.ts";
export type { AprsPacket } from "./protocols/aprs/packet.ts";

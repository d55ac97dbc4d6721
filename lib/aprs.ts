/**
 * APRS: reading, making and picking packets.
 *
 * @module
 */
export { AprsDecoder, decodeAprs } from "./aprs/decode.ts";
export { type AprsOptions, encodeAprs } from "./aprs/encode.ts";
export { type AprsKind, isAprs, isNear } from "./aprs/matchers.ts";
export type { AprsPacket } from "./aprs/packet.ts";

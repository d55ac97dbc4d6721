/**
 * AX.25 packet radio.
 *
 * @module
 */
export { AxError, UsageError } from "./core/errors.ts";
export { Address, type AddressLike } from "./frame/address.ts";
export type { CommandResponse, FrameType, Modulo } from "./frame/control.ts";
export { createFrame, type FrameOptions } from "./frame/create.ts";
export { decodeFrame } from "./frame/decode.ts";
export { encodeFrame } from "./frame/encode.ts";
export { BadFrame, Frame } from "./frame/frame.ts";
export * from "./frame/matchers.ts";
export type { Hop, PathLike } from "./frame/path.ts";
export { parseFilter } from "./trace/filter.ts";

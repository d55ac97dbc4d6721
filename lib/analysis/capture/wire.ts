import { toBytes } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { KISS, KissCommand } from "../../ax25/framing/kiss.ts";
import type { Packet } from "../../ax25/packet.ts";

/** Where the internet's part of an APRS-IS path starts, or -1. */
export function internetPathAt({ via }: Frame): number {
  return via.findIndex(({ address }) => /^qA[A-Za-z]$/.test(address.call));
}

/** A frame from a log as it would be on the air: in capitals, and without its internet path. */
export function toAirFrame(frame: Frame): Frame | BadFrame {
  if (frame.raw) return frame;
  const cut = internetPathAt(frame);
  const legal = (address: Address): Address =>
    Address.parse(address.legal ? address : `${address}`);
  try {
    const fields = {
      ...frame,
      src: legal(frame.src),
      dest: legal(frame.dest),
      via: frame.via.slice(0, cut < 0 ? undefined : cut)
        .map(({ address, repeated }) => ({ address: legal(address), repeated })),
    };
    return new Frame({ ...fields, raw: encodeFrame(new Frame(fields)) });
  } catch (error) {
    if (!(error instanceof AxError)) throw error;
    return new BadFrame(error.message, toBytes(`${frame}`));
  }
}

/**
 * A packet's bytes for KISS, pcap and hex output. A bad frame has them only if they would be read
 * back with the same error: a cut-off frame would look whole, and a bad line of text is no frame.
 */
export function wireBytes({ frame }: Packet): Uint8Array | undefined {
  if (frame instanceof Frame) {
    const sent = toAirFrame(frame);
    return sent instanceof Frame ? sent.raw : undefined;
  }
  if (frame instanceof KissCommand) return frame.payload;
  const again = decodeFrame(frame.raw);
  return again instanceof BadFrame && again.error === frame.error ? frame.raw : undefined;
}

export function kissType({ frame, channel }: Packet): number {
  return frame instanceof KissCommand ? frame.type : channel << 4 | KISS.data;
}

import * as fc from "fast-check";
import type { InputFormat } from "../../../lib/analysis/capture/input_formats.ts";
import type { Packet } from "../../../lib/ax25/packet.ts";
import { readCapture } from "../../../lib/analysis/capture/read.ts";
import type { Writer } from "../../../lib/analysis/capture/writer.ts";
import { ByteWriter } from "../../../lib/base/byte_writer.ts";
import { toBytes } from "../../../lib/base/bytes.ts";
import { decodeFrame } from "../../../lib/ax25/frame/decode.ts";
import { BadFrame, Frame } from "../../../lib/ax25/frame/frame.ts";
import type { TraceOptions } from "../../../lib/analysis/text/options.ts";
import { FORMATS, type OutputFormat } from "../../../lib/analysis/text/output_formats.ts";
import { anyFrame } from "../../support/arbitrary.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";

/** A UI frame from N0CALL to TEST, and its monitor line. */
export const HI = "a88aa6a84040e09c60868298986103f04869";
export const HI_LINE = "N0CALL>TEST:Hi";

export const hex = (digits: string) => Uint8Array.fromHex(digits.replace(/\s/g, ""));

export async function* streamOf(chunks: (string | Uint8Array)[]) {
  for (const chunk of chunks) yield toBytes(chunk);
}

export async function read(input: string | Uint8Array | Uint8Array[], format?: InputFormat) {
  const chunks = streamOf(Array.isArray(input) ? input : [input]);
  return (await Array.fromAsync(readCapture(chunks, format))).flat();
}

/** Each packet as its monitor line, its error, or its KISS type byte. */
export function summary(packets: Packet[]) {
  return packets.map(({ frame }) =>
    frame instanceof Frame ? `${frame}` : frame instanceof BadFrame ? frame.error : frame.type
  );
}

export async function lines(...args: Parameters<typeof read>) {
  return summary(await read(...args));
}

export async function write(format: OutputFormat, packets: Packet[], options: TraceOptions = {}) {
  const writer: Writer = await FORMATS[format].open(options);
  const out = new ByteWriter();
  writer.start?.(out);
  for (const packet of packets) writer.write(out, packet);
  return out.take();
}

export async function show(...args: Parameters<typeof write>) {
  return new TextDecoder().decode(await write(...args));
}

export function packet(frame: Packet["frame"] | string, rest: Partial<Packet> = {}): Packet {
  return {
    frame: typeof frame === "string" ? decodeFrame(hex(frame)) : frame,
    port: "0",
    channel: 0,
    time: undefined,
    dir: undefined,
    ...rest,
  };
}

/** A legal frame with up to three bytes changed, which makes odd frames and bad ones. */
export const anyHeardFrame = fc.tuple(
  anyFrame,
  fc.array(fc.tuple(fc.nat(30), fc.nat(255)), { maxLength: 3 }),
).map(([frame, changes]) => {
  const bytes = encodeFrame(frame);
  for (const [at, value] of changes) bytes[at] = value;
  return decodeFrame(bytes, frame.modulo);
});

export function anyPackets(frames: fc.Arbitrary<Packet["frame"]>) {
  const one = fc.record({
    frame: frames,
    channel: fc.nat(15),
    time: fc.integer({ min: 1, max: 4e12 }),
    dir: fc.constantFrom("rx", "tx", undefined),
  }).map((fields): Packet => ({ ...fields, port: `${fields.channel}` }));
  return fc.array(one, { minLength: 1, maxLength: 5 });
}

export function holdsAsync<Values>(property: fc.Property<Values>, numRuns = 300) {
  return fc.assert(property, { seed: 25, numRuns });
}

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { DiagnosisWriter } from "../../cli/output/diagnosis_output.ts";
import { INPUT_FORMATS, type InputFormat } from "../../lib/analysis/capture/input_formats.ts";
import { readCapture } from "../../lib/analysis/capture/read.ts";
import type { Writer } from "../../lib/analysis/capture/writer.ts";
import {
  FORMATS,
  OUTPUT_FORMATS,
  type OutputFormat,
} from "../../lib/analysis/text/output_formats.ts";
import { encodeFrame } from "../../lib/ax25/frame/encode.ts";
import { Frame } from "../../lib/ax25/frame/frame.ts";
import type { Packet } from "../../lib/ax25/packet.ts";
import { ByteWriter } from "../../lib/base/byte_writer.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { reportHtml } from "../../lib/diagnosis.ts";
import { packet, streamOf, summary, write } from "../analysis/capture/support.ts";
import { assertFinite, assertHarmless, unlessRefused } from "./checks.ts";
import type { Dice } from "./dice.ts";
import { hostileFrame, hostilePackets } from "./traffic.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** The packets up to the end, or up to damage that ends the reading. */
async function readAll(chunks: Uint8Array[], format?: InputFormat) {
  const packets: Packet[] = [];
  await unlessRefused(async () => {
    for await (
      const batch of readCapture(
        streamOf(chunks),
        format,
        format === "kiss" ? { checksum: "none" } : {},
      )
    ) {
      for (const each of batch) packets.push(each);
    }
  });
  return packets;
}

export async function captures(dice: Dice) {
  const format = dice.pick(INPUT_FORMATS);
  const sent = dice.list(4, () => hostileFrame(dice, { modulo: 8, type: "UI" }));
  const clean = await write(format, sent.map((frame) => packet(frame)));
  const bytesOf = (frame: Packet["frame"]) => frame instanceof Frame && encodeFrame(frame).toHex();
  const back = await readAll(dice.chunks(clean), format);
  assert.deepEqual(back.map(({ frame }) => bytesOf(frame)), sent.map(bytesOf), format);

  const file = await write(format, hostilePackets(dice, 6), { time: dice.pick(["utc", "none"]) });
  const isText = FORMATS[format].kind !== "binary";
  const noisy = isText && dice.oneIn(2)
    ? toBytes(dice.reworded(utf8.decode(file), 6))
    : dice.mutated(file, 6);
  const whole = await readAll([noisy], format);
  assert(whole.length <= noisy.length, "more packets than bytes");
  assert.deepEqual(summary(await readAll(dice.chunks(noisy), format)), summary(whole), format);
  await assertWritten(dice, dice.pick(OUTPUT_FORMATS), whole);

  const disguised = dice.either<Uint8Array>(
    () => noisy,
    () => dice.mutated(new Uint8Array(gzipSync(noisy)), 1),
    () => dice.mutated(new Uint8Array(Buffer.from(Buffer.from(noisy).toString(), "utf16le")), 1),
  );
  await readAll(dice.chunks(disguised), dice.oneIn(2) ? undefined : dice.pick(INPUT_FORMATS));
}

async function assertWritten(dice: Dice, format: OutputFormat, packets: Packet[]) {
  const options = { hex: dice.oneIn(2), time: dice.pick(["utc", "local", "none"]) };
  const bytes = await write(format, packets, options);
  const given = packets.reduce(
    (sum, { frame }) =>
      sum + 100 +
      ("info" in frame ? frame.info : "raw" in frame ? frame.raw : frame.payload).length,
    100,
  );
  assert(bytes.length < 60 * given, `${format} makes ${bytes.length} bytes of ${given}`);
  if (FORMATS[format].kind === "binary") return;
  const { ending = "" }: Writer = await FORMATS[format].open({});
  const text = utf8.decode(bytes) + ending;
  assertHarmless(format === "csv" ? text.replaceAll("\r\n", "\n") : text, format);
  const lines = text.split("\n").slice(0, -1);
  const frames = packets.filter(({ frame }) => !("payload" in frame));
  if (format === "json") assert.equal(lines.map((line) => JSON.parse(line)).length, frames.length);
  if (format === "geojson") JSON.parse(text);
  if (format === "gpx") assert.doesNotMatch(text, /<script|&(?!#?\w+;)|[\ufffe\uffff]/);
  if (format !== "csv") return;
  const rows = lines.map((line) =>
    line.replace(/"([^"]?)(?:[^"]|"")*"/g, (_, first) => first.replace(",", "")).split(",")
  );
  assert(rows.every((row) => row.length === rows[0].length), "a row has other columns");
  assert(!rows.flat().some((cell) => /^[=+@]/.test(cell)), "a cell is a formula");
}

export async function outputs(dice: Dice) {
  const packets = hostilePackets(dice, 20);
  for (const format of OUTPUT_FORMATS) await assertWritten(dice, format, packets);
}

export function diagnosis(dice: Dice) {
  const [json, out] = [dice.oneIn(2), new ByteWriter()];
  const writer = new DiagnosisWriter({
    ...{ summary: true, follow: "N0AAA", report: undefined, json, bitrate: undefined },
    ...{ sources: [], frames: undefined, style: {} },
  });
  writer.radio = dice.pick([{}, { bitrate: 1200 }]);
  for (const each of hostilePackets(dice, 200)) writer.write(out, each);
  const text = out.takeText() + writer.ending;
  // A transcript keeps the tabs of what was said.
  assertHarmless(text.replaceAll("\t", " "), "the diagnosis");
  if (json) text.trimEnd().split("\n").forEach((line) => JSON.parse(line));
  assertFinite(writer.diagnosis!.summary());
  const page = reportHtml(writer.diagnosis!);
  assertHarmless(page, "the report");
  assert.doesNotMatch(page, /<script|="[^"]*(NaN|Infinity)/);
}

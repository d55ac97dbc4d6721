import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { INPUT_FORMATS } from "../../../lib/analysis/capture/input_formats.ts";
import type { Packet } from "../../../lib/ax25/packet.ts";
import { wireBytes } from "../../../lib/analysis/capture/wire.ts";
import { AxError } from "../../../lib/base/errors.ts";
import { OUTPUT_FORMATS } from "../../../lib/analysis/text/output_formats.ts";
import { anyCuts, anyFrame, cut } from "../../support/arbitrary.ts";
import { anyHeardFrame, anyPackets, holdsAsync, read, show, summary, write } from "./support.ts";

/** What each format keeps besides a frame's bytes. */
const KEPT = {
  kiss: ["channel", "port", "time"],
  pcap: ["channel", "port", "time"],
  pcapng: ["channel", "port", "time", "dir"],
  json: ["channel", "port", "time", "dir"],
  hex: [],
} as const;

for (const format of Object.keys(KEPT) as (keyof typeof KEPT)[]) {
  Deno.test(`${format} gives back odd and bad frames byte for byte, in any chunks`, () =>
    holdsAsync(fc.property(anyPackets(anyHeardFrame), anyCuts, async (packets, cuts) => {
      const essence = (packet: Packet) => [
        "raw" in packet.frame && packet.frame.raw || wireBytes(packet),
        ...KEPT[format].map((key) => packet[key]),
      ];
      // Only JSON can say that a frame is bad because of its link's modulus.
      const kept = packets.filter((packet) => format === "json" || wireBytes(packet));
      const file = await write(format, packets, { time: "utc" });
      assert.deepEqual((await read(cut(file, cuts), format)).map(essence), kept.map(essence));
    })));
}

Deno.test("tnc2 gives back the line of every legal frame, with its port and time", () =>
  holdsAsync(fc.property(anyPackets(anyFrame), anyCuts, async (packets, cuts) => {
    const again = await read(cut(await write("tnc2", packets, { time: "utc" }), cuts));
    assert.deepEqual(again.map((p) => [p.port, p.time]), packets.map((p) => [p.port, p.time]));
    const unstarred = (lines: unknown[]) => lines.map((line) => `${line}`.replaceAll("*", ""));
    assert.deepEqual(unstarred(summary(again)), unstarred(summary(packets)));
  })));

Deno.test("every format is recognised, gzipped or not, in any chunks", () =>
  holdsAsync(fc.property(
    fc.constantFrom(...INPUT_FORMATS),
    anyPackets(anyFrame),
    fc.boolean(),
    anyCuts,
    async (format, packets, zipped, cuts) => {
      const file = await write(format, packets);
      const input = cut(zipped ? new Uint8Array(gzipSync(file)) : file, cuts);
      assert.deepEqual(await read(input), await read(file, format));
    },
  )));

Deno.test("damaged and arbitrary input gives packets or one clear error, and safe text", () => {
  const damaged = fc.tuple(
    fc.constantFrom(...INPUT_FORMATS),
    anyPackets(anyHeardFrame),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 }),
    fc.option(fc.uint8Array({ maxLength: 200 }), { freq: 2 }),
  );
  return holdsAsync(
    fc.property(damaged, async ([format, packets, changes, noise]) => {
      const file = noise ?? await write(format, packets, { time: "utc" });
      for (const [at, value] of changes) file[at % file.length] = value;
      const found = await read(file, changes.length % 2 ? format : undefined).catch((error) => {
        assert.ok(error instanceof AxError, error);
        return [];
      });
      for (const output of OUTPUT_FORMATS) {
        const text = await show(output, found, { hex: true, time: "local" });
        if (!/kiss|pcap/.test(output)) assert.doesNotMatch(text, /[^\n\P{Cc}]|\p{Bidi_C}/u);
      }
    }),
    1500,
  );
});

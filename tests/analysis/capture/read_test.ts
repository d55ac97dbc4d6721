import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { readCapture } from "../../../lib/analysis/capture/read.ts";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { Frame } from "../../../lib/ax25/frame/frame.ts";
import { hex, HI, HI_LINE, lines, read, streamOf, summary } from "./support.ts";

Deno.test("dirty KISS is read: TNC text, shared and repeated FENDs, noise, a cut-off end", async () => {
  const stream = concat([
    toBytes("N0OLD>ID:seen before KISS\r\ncmd:kiss on\r\n"),
    hex(`c0 00 ${HI} c0 00 ${HI} c0 c0 c0 00 4f92d3 c0 01 1e c0 00 ${HI}`),
  ]);
  assert.deepEqual(await lines(stream), [
    HI_LINE,
    HI_LINE,
    "address field ends after 1 byte",
    1,
    "frame is cut off by the end of the input",
  ]);
});

Deno.test("KISS with no sound frame is still KISS", async () => {
  assert.deepEqual(await lines(hex("c0 00 4f92d3 c0")), ["address field ends after 1 byte"]);
});

Deno.test("a gr-satellites timestamp belongs to the next frame alone", async () => {
  const packets = await read(hex(`c0 09 0000018cc251f400 c0 c0 00 ${HI} c0 c0 10 ${HI} c0`));
  assert.deepEqual(packets.map(({ port, time }) => [port, time]), [
    ["0", Date.UTC(2024, 0, 1)],
    ["1", undefined],
  ]);
});

Deno.test("each channel's links are followed apart to tell modulo 128", async () => {
  const [call, answer] = [HI.slice(0, 28), "9c608682989860a88aa6a84040e1"];
  const iFrame = `${call} 14 06 bb 41`;
  const packets = await read(
    hex(`c0 00 ${call} 7f c0 00 ${answer} 73 c0 00 ${iFrame} c0 10 ${iFrame} c0`),
  );
  const numbers = packets.slice(2).map(({ frame }) => frame instanceof Frame && frame.ns);
  assert.deepEqual(numbers, [10, 2]);
});

Deno.test("text may have a BOM, be UTF-16 and end its lines in any way", async () => {
  const text = "# a log\r\n\r\n  N0CALL>TEST:Hé\rN0CALL>TEST:Hi\n\nN0CALL>TEST:Hi";
  const little = (text: string) => Buffer.from(text, "utf16le");
  const files = [text, `\ufeff${text}`]
    .flatMap((text) => [Buffer.from(text), little(text), little(text).swap16()]);
  for (const file of files) {
    const bytes = [...file].map((byte) => Uint8Array.of(byte));
    assert.deepEqual(await lines(bytes), ["N0CALL>TEST:Hé", HI_LINE, HI_LINE]);
  }
});

Deno.test("Latin-1 in a monitor line is kept as the bytes that were on the air", async () => {
  const file = new Uint8Array(Buffer.from("N0CALL>TEST:À 5°C À\n", "latin1"));
  assert.deepEqual(await lines(file), ["N0CALL>TEST:<0xc0> 5<0xb0>C <0xc0>"]);
});

Deno.test("a line that never ends is one bad frame", async () => {
  const endless = Array(40).fill(new Uint8Array(8192).fill(0x41));
  const input = [toBytes(`${HI_LINE}\n`), ...endless, toBytes(`\n${HI_LINE}`)];
  assert.deepEqual(await lines(input), [HI_LINE, "line 2: longer than 262144 bytes", HI_LINE]);
});

Deno.test("input in no known format is an error, and empty input is not", async () => {
  for (const input of ["Dear diary,\n", hex("89504e470d0a1a0a 0000 c0 01 c0"), "Z".repeat(70001)]) {
    await assert.rejects(read(input), /no format that ax knows/);
  }
  await assert.rejects(read('{\n  "src": "N0CALL"\n}\n'), /jq -c/);
  await assert.rejects(read("hello", "kiss"), /not KISS/);
  for (const input of ["", "\n", "# nothing heard\n"]) assert.deepEqual(await read(input), []);
});

Deno.test("a frame is given as soon as it is whole, before the input ends", async () => {
  for (const first of [toBytes(`${HI_LINE}\n`), toBytes(`${HI}\n`), hex(`c0 00 ${HI} c0`)]) {
    const batches = readCapture((async function* () {
      yield first;
      assert.fail("asked for more input");
    })());
    assert.deepEqual(summary((await batches.next()).value), [HI_LINE]);
    await batches.return(undefined);
  }
});

Deno.test("joined gzip files are read to the end", async () => {
  const member = gzipSync(`${HI_LINE}\n`);
  assert.deepEqual(await lines(concat([member, member])), [HI_LINE, HI_LINE]);
});

Deno.test("cut-off gzip gives what it has, and then an error", async () => {
  const found: unknown[] = [];
  await assert.rejects(async () => {
    const file = gzipSync(`${HI_LINE}\n`).subarray(0, -4);
    for await (const batch of readCapture(streamOf([file]))) found.push(...summary(batch));
  }, /gzip data is damaged/);
  assert.deepEqual(found, [HI_LINE]);
});

Deno.test("a checksum shows even when frames come one at a time", async () => {
  const frames = [`c000${HI}87c0`, `c00c3412${HI}8bc0`, `c000${HI}87c0`].map(hex);
  assert.deepEqual(await lines(frames), [`${HI_LINE}<0x87>`, HI_LINE, HI_LINE]);
});

Deno.test("a star in a dump stands for rows that repeat", async () => {
  const row = (offset: string, digits: string) => `${offset} ${digits.match(/../g)!.join(" ")}\n`;
  const start = row("000000", HI.slice(0, 32)) + row("000010", "41".repeat(16)) + "*\n";
  const text = (rest: string) => lines([toBytes(start + rest)]);
  assert.deepEqual(await text("000040\n"), [`N0CALL>TEST:${"A".repeat(48)}`]);
  assert.deepEqual(await text("000030 42\n000031\n"), [`N0CALL>TEST:${"A".repeat(32)}B`]);
  assert.match(`${await text("ffffff00 42\n")}`, /^line 4: the star .* more than a frame$/);
});

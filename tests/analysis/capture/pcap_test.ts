import assert from "node:assert/strict";
import { KissCommand } from "../../../lib/ax25/framing/kiss.ts";
import { hex, HI, HI_LINE, lines, packet, read, summary, write } from "./support.ts";

const word = (value: number) => value.toString(16).padStart(8, "0");
const bigEndianPcap = (linkType: number, records: string, magic = "a1b2c3d4") =>
  hex(`${magic} 00020004 00000000 00000000 0000ffff ${word(linkType)} ${records}`);
const record = (stored: number, original = stored) =>
  `${word(10)} ${word(500_000)} ${word(stored)} ${word(original)}`;

function block(type: number, body: string) {
  const length = word(12 + hex(body).length);
  return word(type) + length + body + length;
}
const SECTION = block(0x0a0d0d0a, "1a2b3c4d 00010000 ffffffffffffffff");
const iface = (linkType: number, options = "") =>
  block(1, `${word(linkType << 16)} 0000ffff ${options}`);
const enhanced = (index: number, ticks: number) =>
  block(6, `${word(index)} 00000000 ${word(ticks)} ${word(18)} ${word(18)} ${HI} 0000`);

Deno.test("big-endian pcap is read in microseconds and in nanoseconds", async () => {
  const [micro] = await read(bigEndianPcap(3, record(18) + HI));
  const [nano] = await read(bigEndianPcap(3, record(18) + HI, "a1b23c4d"));
  assert.deepEqual([summary([micro]), micro.time, nano.time], [[HI_LINE], 10_500, 10_000.5]);
});

Deno.test("a snapped packet and a cut-off record are bad frames", async () => {
  assert.deepEqual(await lines(bigEndianPcap(3, record(18, 40) + HI + record(18) + "a88a")), [
    "only 18 of 40 bytes were captured",
    "record is cut off by the end of the input",
  ]);
});

Deno.test("another link type and an absurd length are errors that say so", async () => {
  await assert.rejects(read(bigEndianPcap(1, "")), /link type is 1, not AX.25/);
  await assert.rejects(read(hex(SECTION + iface(1) + enhanced(0, 1))), /link type is 1/);
  await assert.rejects(read(bigEndianPcap(3, record(2 ** 31))), /damaged at byte 24/);
  await assert.rejects(read(hex(SECTION + enhanced(0, 1))), /interface 0, which is not there/);
});

Deno.test("pcapng gives names and resolutions, and passes over what is not AX.25", async () => {
  const named = iface(3, "0002 0003 61783000  0009 0001 03000000  00000000");
  const packets = await read(hex(
    SECTION + iface(1) + named + block(5, word(0)) + enhanced(0, 1) + enhanced(1, 1500) +
      SECTION + iface(3) + block(3, `${word(18)} ${HI} 0000`),
  ));
  assert.deepEqual(summary(packets), [HI_LINE, HI_LINE]);
  assert.deepEqual(packets.map((p) => [p.port, p.time]), [["ax0", 1500], ["0", undefined]]);
});

Deno.test("kiss, pcap and pcapng keep KISS commands", async () => {
  const packets = [packet(new KissCommand(0x11, hex("1e")), { channel: 1, port: "1" }), packet(HI)];
  for (const format of ["kiss", "pcap", "pcapng"] as const) {
    assert.deepEqual(await read(await write(format, packets)), packets);
  }
});

Deno.test("a cut-off frame is not written as if it were whole", async () => {
  const packets = await read(hex(`c0 00 ${HI} c0 00 ${HI}`));
  assert.deepEqual(await write("kiss", packets), hex(`c0 00 ${HI} c0`));
});

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { toBytes } from "../../../lib/base/bytes.ts";
import { VirtualClock } from "../../../lib/base/virtual_clock.ts";
import { sleep } from "../../../lib/base/wait.ts";
import { repeat } from "../../../lib/base/wait.ts";
import { beaconInfo, parseInterval, readBeacon } from "../../../lib/features/beacons/beacon.ts";
import { hex, streamOf } from "../../analysis/capture/support.ts";

Deno.test("an interval needs a unit, and may not crowd the channel", () => {
  assert.equal(parseInterval("30s"), 30_000);
  assert.throws(() => parseInterval("600"), /needs a unit/);
  for (const text of ["29s", "0"]) assert.throws(() => parseInterval(text), /crowd the channel/);
});

Deno.test("text is the same on the air however an editor saved it", () => {
  const utf16 = () => Buffer.from("\ufeffCafé\r\nQRV\r\n", "utf16le");
  const files = [
    toBytes("Café\nQRV"),
    toBytes("\ufeffCafé\r\nQRV\r\n \r\n\r\n"),
    Buffer.from("Café\rQRV\r", "latin1"),
    utf16(),
    utf16().swap16(),
  ];
  for (const file of files) assert.deepEqual(beaconInfo(file), toBytes("Café\rQRV"));
  assert.deepEqual(beaconInfo(hex("c3a9 20 b0")), toBytes("é °"));
});

Deno.test("escapes give any byte, and data with another PID is left alone", () => {
  assert.deepEqual(beaconInfo("<0xc0> <0x0d>"), hex("c0 20 0d"));
  assert.deepEqual(beaconInfo(hex("fffe 0d0a"), 0xcc), hex("fffe 0d0a"));
});

Deno.test("a beacon that is empty or too long is refused, not cut", async () => {
  assert.throws(() => beaconInfo("\n"), /empty/);
  assert.equal(beaconInfo("é".repeat(128)).length, 256);
  assert.throws(() => beaconInfo("é".repeat(33), 0xf0, 64), /66 bytes.*paclen is 64/);
  await assert.rejects(readBeacon(streamOf([new Uint8Array(20_000)])), /far too long/);
});

Deno.test("beacons that fall behind are never caught up, and end with the signal", async () => {
  const [clock, stop] = [new VirtualClock(), new AbortController()];
  const minutes: number[] = [];
  const send = async () => {
    minutes.push(Math.round(clock.now() / 60_000));
    if (minutes.length === 2) await sleep(clock, 3_600_000);
    if (minutes.length === 4) stop.abort();
  };
  await clock.run(repeat(clock, 600_000, send, stop.signal));
  assert.deepEqual([minutes, clock.pending], [[10, 20, 90, 100], 0]);
});

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { AxError, createFrame, type Packet, UsageError } from "@ax25/ax";
import { createCapture, monitorFormatter, readCapture } from "@ax25/ax/capture";
import { madeUpCapture } from "../../bench/traffic.ts";
import { ax } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";

const framesOf = (packets: Packet[]) => packets.map(({ frame }) => `${frame}`);

Deno.test("a script shows a capture exactly as ax decode does", async () => {
  using folder = tempFolder();
  const path = folder.file("a.pcap", madeUpCapture(300));
  const packets = await Array.fromAsync(readCapture(path));
  assert.equal(packets.length, 300);
  const cases = [[{}, []], [{ time: "none", hex: true }, ["--time", "none", "--hex"]]] as const;
  for (const [options, flags] of cases) {
    const text = packets.map(monitorFormatter(options)).join("\n");
    assert.equal(`${text}\n`, (await ax(["decode", path, ...flags])).stdout);
  }
});

Deno.test("a script reads a gzipped stream, and may stop early", async () => {
  using folder = tempFolder();
  const bytes = madeUpCapture(300);
  const path = folder.file("a.pcap", bytes);
  const streamed = await Array.fromAsync(readCapture(ReadableStream.from([gzipSync(bytes)])));
  assert.deepEqual(framesOf(streamed), framesOf(await Array.fromAsync(readCapture(path))));
  const packets = readCapture(path);
  assert.equal(`${(await packets.next()).value?.frame}`, `${streamed[0].frame}`);
  await packets.return();
});

Deno.test("a capture that a script writes can be read before it is closed", async () => {
  using folder = tempFolder();
  const frame = createFrame({ src: "N0CALL", dest: "APRS", info: "!4903.50N/07201.75W-" });
  const packet = { frame, port: "vhf", channel: 0, time: 1e12, dir: "rx" } as const;
  for (const name of ["a.pcapng", "a.pcap", "a.kiss", "a.jsonl", "a.tnc2", "a.hex", "other"]) {
    using file = await createCapture(folder.file(name));
    assert.deepEqual(await Array.fromAsync(readCapture(folder.file(name))), []);
    file.write(packet);
    assert.deepEqual(framesOf(await Array.fromAsync(readCapture(folder.file(name)))), [`${frame}`]);
  }
  using map = await createCapture(folder.file("a.geojson"));
  map.write(packet);
  assert.equal(JSON.parse(Deno.readTextFileSync(folder.file("a.geojson"))).features.length, 1);
  map.close();
  assert.throws(() => map.write(packet), /cannot write .*a.geojson: it has been closed/);
});

Deno.test("a capture that cannot be read or written is named in an AxError", async () => {
  using folder = tempFolder();
  const fails = (work: Promise<unknown>, pattern: RegExp) =>
    assert.rejects(work, (error) => error instanceof AxError && pattern.test(error.message));
  await fails(Array.fromAsync(readCapture(folder.file("none"))), /^cannot read .*none: /);
  const noise = folder.file("noise", Uint8Array.of(0, 1, 2, 3, 4, 5));
  await fails(Array.fromAsync(readCapture(noise)), /^cannot read .*noise: it is in no format/);
  await fails(createCapture(folder.file("none/a.pcap")), /^cannot write .*a.pcap: /);
  await assert.rejects(createCapture(folder.file("a.pcap.gz")), UsageError);
});

// What a diagnosis costs: beside plain decoding, and left running on a channel that keeps every
// table full. --minutes=N sets how much of that channel, at 1,000 frames a second, it is given.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createFrame, type FrameOptions } from "@ax25/ax";
import { Diagnosis } from "@ax25/ax/diagnosis";
import { ladderSvg, occupancySvg } from "../../lib/analysis/diagnosis/diagrams.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { ax } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { madeUpCapture } from "./traffic.ts";

const AT_ONCE = 400;

/** A connection that resends now and then, between stations that are never heard again. */
function* connection(number: number, random: () => number): Generator<FrameOptions, void> {
  const [src, dest] = ["N", "W"].map((prefix) => prefix + number.toString(36));
  const back = { src: dest, dest: src };
  yield { src, dest, type: "SABME", pf: true };
  yield { ...back, type: "UA", pf: true };
  for (let i = 0, length = 400 * random(); i < length; i++) {
    const info = `Line ${i} of connection ${number}, long enough to be cut short\r`;
    const data = { src, dest, type: "I", modulo: 128, ns: i % 128, nr: 0, info } as const;
    yield* random() < 0.1 ? [data, data] : [data];
    yield { ...back, type: "RR", modulo: 128, nr: (i + 1) % 128 };
    if (i % 10 === 0) yield { src: `K${(number * 40 + i / 10).toString(36)}`, dest: "ID" };
  }
}

async function fastest(work: () => unknown) {
  let least = Infinity;
  for (let i = 0; i < 5; i++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return +least.toFixed(2);
}

export async function run({ minutes = "30" }: Record<string, string>) {
  using folder = tempFolder();
  const file = folder.file("traffic.pcap", madeUpCapture(300_000));
  const decode = async (...flags: string[]) => {
    const { code, stderr } = await ax(["decode", file, ...flags]);
    if (code !== 0) throw new Error(stderr);
  };
  const plain = await fastest(() => decode("--filter", "src NOBODY"));
  const summary = await fastest(() => decode("--summary"));
  console.log(`300,000 frames: read in ${plain} ms, summed up in ${summary} ms`);

  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const random = seededRandom(1);
  const diagnosis = new Diagnosis({ span: 600_000 });
  const running = Array.from({ length: AT_ONCE }, (_, i) => connection(i, random));
  let [started, time] = [AT_ONCE, 1.7e12];
  const rows = [];
  for (let part = 1; part <= 6; part++) {
    const [frames, start] = [10_000 * Number(minutes), performance.now()];
    for (let i = 0; i < frames; i++) {
      const which = Math.floor(random() * AT_ONCE);
      const { value } = running[which].next();
      if (!value) running[which] = connection(started++, random);
      else {diagnosis.add({
          frame: createFrame(value),
          port: "0",
          channel: 0,
          time: time++,
          dir: "rx",
        });}
    }
    const rate = Math.round(1000 * frames / (performance.now() - start));
    collect();
    const heap = +(Deno.memoryUsage().heapUsed / 2 ** 20).toFixed(1);
    rows.push({
      minutes: part * Number(minutes) / 6,
      "frames/s, made and added": rate,
      "heap (MiB)": heap,
    });
  }
  console.table(rows);
  const [{ id }] = diagnosis.connections();
  console.table({
    "stations(50) (ms)": await fastest(() => diagnosis.stations(50)),
    "connections (ms)": await fastest(() => diagnosis.connections()),
    "findings (ms)": await fastest(() => diagnosis.findings()),
    "occupancy, drawn (ms)": await fastest(() => occupancySvg(diagnosis.occupancy()[0])),
    "ladder, drawn (ms)": await fastest(() => ladderSvg(diagnosis.ladder(id)!)),
  });
}

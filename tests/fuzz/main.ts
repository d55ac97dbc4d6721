// deno task fuzz [TARGET...] [--for 3m] [--seed N]
import process from "node:process";
import { parseArgs } from "node:util";
import { parseDuration } from "../../lib/base/duration.ts";
import { messageOf } from "../../lib/base/errors.ts";
import { suggest } from "../../lib/base/spelling.ts";
import { Dice } from "./dice.ts";
import { type Target, TARGETS } from "./targets.ts";

/** The processor time of one case, in milliseconds, and what the heap may gain over a target. */
const [SLOWEST, MOST_GROWTH] = [2000, 32 << 20];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    for: { type: "string", default: "3m" },
    seed: { type: "string", default: `${Math.floor(Math.random() * 1e9)}` },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) {
  console.error(`no target is named "${unknown}"; ${suggest(unknown, Object.keys(TARGETS))}`);
  Deno.exit(2);
}

const seedUnderWay = new Int32Array(new SharedArrayBuffer(4));
const watchdog = new Worker(import.meta.resolve("./watchdog.ts"), { type: "module" });
watchdog.postMessage(seedUnderWay);
for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  await fuzz(name, TARGETS[name][0]);
}
watchdog.terminate();

async function fuzz(name: string, target: Target) {
  const [first, end] = [Number(values.seed), performance.now() + parseDuration(values.for)];
  const places = new Set<string>();
  const found = (place: string, what: string) => {
    if (!places.has(place)) console.log(`FOUND ${name} ${what}`);
    places.add(place);
    Deno.exitCode = 1;
  };
  let [seed, slowest, heap] = [first, { time: 0, seed: first }, 0];
  do {
    Atomics.store(seedUnderWay, 0, seed);
    const start = process.cpuUsage();
    try {
      await target(new Dice(seed));
    } catch (error) {
      const stack = (error instanceof Error && error.stack?.match(/^ +at .*/gm) || []).slice(0, 4);
      const message = messageOf(error);
      found(
        message.replace(/\d+/g, "").slice(0, 20) + stack,
        `--seed ${seed}: ${[message.slice(0, 600), ...stack].join("\n")}`,
      );
    }
    const time = Math.round(process.cpuUsage(start).user / 1000);
    // The first case loads and compiles the code.
    if (seed === first) heap = liveHeap();
    else if (time > slowest.time) slowest = { time, seed };
    seed++;
  } while (performance.now() < end);
  const growth = liveHeap() - heap;
  if (slowest.time > SLOWEST) found("time", `--seed ${slowest.seed} is slow`);
  if (growth > MOST_GROWTH) found("heap", "leaks memory");
  console.log(
    `${name}: ${seed - first} cases from seed ${first}, ${places.size} finds; ` +
      `slowest ${slowest.time} ms (seed ${slowest.seed}); heap grew ${
        Math.round(growth / 1024)
      } KiB`,
  );
}

function liveHeap() {
  Object(globalThis).gc();
  return Deno.memoryUsage().heapUsed;
}

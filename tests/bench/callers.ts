// The memory of an `ax serve` that holds many callers, and its CPU time for a frame as they grow.
// --lines=N sets how many lines are echoed in each run. It reads /proc, and so needs Linux.
import { type Connection, Station } from "@ax25/ax";
import { kissHub } from "../support/visit.ts";
import { startAx } from "../support/command.ts";

const CALLERS = [10, 100, 1000];
const TARGET_MIB = 200;
/** The same for any number of callers, or more callers would gain from larger reads. */
const TALKING_AT_ONCE = 10;
const LINE = "x".repeat(60);

/** Of all of a process's threads, in microseconds. */
function cpuTime(pid: number) {
  const read = (task: string) => Deno.readTextFileSync(`/proc/${pid}/task/${task}/schedstat`);
  const tasks = [...Deno.readDirSync(`/proc/${pid}/task`)];
  return tasks.reduce((sum, { name }) => sum + parseInt(read(name)) / 1000, 0);
}

function peakMib(pid: number) {
  return Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1]) / 1024;
}

/** Has the links take turns at sending a line and awaiting its echo. */
async function talk(links: Connection[], lines: number, atOnce: number) {
  await Promise.all(Array.from({ length: atOnce }, async (_, first) => {
    for (let turn = first; turn < lines; turn += atOnce) {
      const link = links[turn % links.length];
      await link.writeLine(LINE);
      if (await link.readLine() !== LINE) throw new Error(`${link.local} got no echo`);
    }
  }));
}

async function measure(callers: number, lines: number) {
  await using hub = await kissHub();
  const args = ["serve", hub.url, "--call", "N0BBS", "--app", "echo"];
  await using serve = startAx(args);
  await serve.shows(/echo answers/);
  await using users = await Station.open({ call: "N0CALL", ports: { hub: hub.url } });
  let frames = 0;
  users.router.on(() => true, () => frames++);
  const links: Connection[] = [];
  for (let i = 0; i < callers; i++) links.push(await users.connect("N0BBS", { call: `N${i}A` }));
  await talk(links, callers, callers);
  const held = peakMib(serve.pid);
  // This also warms the compiler up.
  await talk(links, lines, callers);
  const [framesBefore, cpuBefore] = [frames, cpuTime(serve.pid)];
  await talk(links, lines, TALKING_AT_ONCE);
  const cost = (cpuTime(serve.pid) - cpuBefore) / (frames - framesBefore);
  return { cost, held, peak: peakMib(serve.pid), up: users.connections.length };
}

export async function run({ lines = "20000" }: Record<string, string>) {
  const results = [];
  for (const callers of CALLERS) results.push(await measure(callers, Number(lines)));
  const [fewest] = results;
  console.table(results.map(({ cost, held, peak, up }) => ({
    "links": up,
    "MiB after a line each": Math.round(held),
    "MiB after a flood": Math.round(peak),
    "CPU a frame (µs)": +cost.toFixed(1),
    "ratio": +(cost / fewest.cost).toFixed(2),
  })));
  console.log(`Memory is the peak so far, and its target is ${TARGET_MIB} MiB.`);
}

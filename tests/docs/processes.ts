// Most commands do not say when they are up, so this asks Linux whether they have gone quiet.
import { readdirSync } from "node:fs";
import { until } from "../support/until.ts";

/** A process may end at any moment, and then has nothing to tell. */
function proc(path: string) {
  try {
    return Deno.readTextFileSync(`/proc/${path}`);
  } catch {
    return "";
  }
}

function threads(pid: number) {
  try {
    return [...Deno.readDirSync(`/proc/${pid}/task`)].map(({ name }) => `${pid}/task/${name}`);
  } catch {
    return [];
  }
}

let parents = new Map<number, number>();

/** A process and all its descendants. */
function family(root: number) {
  const parentOf = (pid: number) => Number(/.*\) . (\d+)/.exec(proc(`${pid}/stat`))?.[1]);
  const pids = readdirSync("/proc").map(Number).filter(Boolean);
  parents = new Map(pids.map((pid) => [pid, parents.get(pid) ?? parentOf(pid)]));
  const members = [root];
  for (const member of members) members.push(...pids.filter((pid) => parents.get(pid) === member));
  return members;
}

/** Waits until no thread of the family wants the CPU, as one that is only starved still does. */
export async function settled(pid: number) {
  let quiet = 0;
  await until(async () => {
    await new Promise((resolve) => setTimeout(resolve, 90));
    const busy = family(pid).flatMap(threads).some((id) => /\) [RD] /.test(proc(`${id}/stat`)));
    quiet = busy ? Math.max(0, quiet - 2) : quiet + 1;
    return quiet >= 6;
  }, "the command to settle");
}

/** Signals those of a family whose command line matches. */
export function signalFamily(pid: number, signal: Deno.Signal, pattern = /^/) {
  for (const member of family(pid)) {
    if (!pattern.test(proc(`${member}/cmdline`).replaceAll("\0", " "))) continue;
    try {
      Deno.kill(member, signal);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  }
}

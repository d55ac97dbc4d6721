import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";

/**
 * Signals a child that leads a session, and all that it started, and tells whether any was there.
 * Only a daemon that has left the session on purpose is out of reach.
 */
export function signalFamily(leader: number, signal: "SIGTERM" | "SIGKILL" | 0): boolean {
  const targets = process.platform === "win32" ? [leader] : groupsOf(leader).map((id) => -id);
  return targets.filter((target) => {
    try {
      return process.kill(target, signal);
    } catch {
      return false;
    }
  }).length > 0;
}

/** Shells and `timeout` put their children in groups of their own, which only Linux lists. */
function groupsOf(session: number): number[] {
  const ids = orNothing(() => readdirSync("/proc"))?.filter((name) => /^\d+$/.test(name));
  if (process.platform !== "linux" || !ids?.length) return [session];
  const groups = new Set<number>();
  for (const id of ids) {
    const stat = orNothing(() => readFileSync(`/proc/${id}/stat`, "latin1")) ?? "";
    const [state, , group, itsSession] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (Number(itsSession) === session && state !== "Z") groups.add(Number(group));
  }
  return [...groups];
}

/** A process may end at any moment, and take its files with it. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

import { accessSync, constants, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import process from "node:process";

/** All that a program inherits from the station's environment, which may hold secrets. */
export const INHERITED_VARIABLES: readonly string[] = [
  "PATH",
  "HOME",
  "LANG",
  "LC_ALL",
  "TZ",
  "TMPDIR",
  "SystemRoot",
];

/** The full path of a program, which is looked for in `searchPath` unless its name has a folder. */
export function findExecutable(name: string, cwd: string, searchPath: string): string | undefined {
  const folders = /[/\\]/.test(name) ? ["."] : searchPath.split(delimiter).filter(Boolean);
  const endings = Deno.build.os === "windows" ? ["", ".exe"] : [""];
  return folders.flatMap((folder) => endings.map((end) => resolve(cwd, folder, name + end)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Signals a child that leads a session, and all that it started, and tells whether any was there.
 * Only a daemon that has left the session on purpose is out of reach.
 */
export function signalFamily(leader: number, signal: "SIGTERM" | "SIGKILL" | 0): boolean {
  const targets = Deno.build.os === "windows" ? [leader] : groupsOf(leader).map((id) => -id);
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
  const ids = tryRead(() => readdirSync("/proc"))?.filter((name) => /^\d+$/.test(name));
  if (Deno.build.os !== "linux" || !ids?.length) return [session];
  const groups = new Set<number>();
  for (const id of ids) {
    const stat = tryRead(() => readFileSync(`/proc/${id}/stat`, "latin1")) ?? "";
    const [state, , group, itsSession] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (Number(itsSession) === session && state !== "Z") groups.add(Number(group));
  }
  return [...groups];
}

/** A process may end at any moment, and take its files with it. */
function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

import fs from "node:fs";
import { AxError, codeOf, messageOf } from "../core/errors.ts";

/** Says why a serial device could not be opened, and what to do about it. */
export function serialError(path: string, cause: unknown): AxError {
  if (cause instanceof AxError) return cause;
  // The native binding's errors have no code.
  const clue = `${codeOf(cause)} ${messageOf(cause).replaceAll(path, "")}`;
  let problem = messageOf(cause);
  if (/ENOENT|no such|not found/i.test(clue)) {
    problem = 'no such device; "ax ports" lists those that are plugged in';
  } else if (/EACCES|permission denied|not permitted/i.test(clue)) {
    problem = `permission denied; ${permissionCure(path)}`;
  } else if (/busy|lock|Access denied/i.test(clue)) {
    problem = "another program is using the device";
  } else if (/ioctl|TTY/i.test(clue)) {
    problem = "not a serial device";
  }
  return new AxError(problem, { cause });
}

function permissionCure(path: string): string {
  const group = groupOf(path);
  const join = (name: string): string => `"sudo usermod -aG ${name} $USER", then log in again`;
  return group === undefined || group === "root"
    ? `serial devices usually belong to the dialout group: ${join("dialout")}`
    : `join the ${group} group with ${join(group)}`;
}

function groupOf(path: string): string | undefined {
  try {
    const { gid } = fs.statSync(path);
    const groups = fs.readFileSync("/etc/group", "utf8").split("\n").map((row) => row.split(":"));
    return groups.find(([, , id]) => id === String(gid))?.[0];
  } catch {
    return undefined;
  }
}

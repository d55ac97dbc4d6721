import fs from "node:fs";
import type { Clock } from "../../base/clock.ts";
import { AxError, codeOf, messageOf } from "../../base/errors.ts";
import { TRANSPORT_TIMEOUT_MS } from "../../base/streams.ts";
import { within } from "../../base/wait.ts";

/** What the kernel may still hold when a write returns. */
export const KERNEL_BUFFER = 4096;
const BITS_PER_BYTE = 10;

/** How a serial line is set up. */
export interface LineSettings {
  readonly baud: number;
  /** `hardware` is RTS/CTS. */
  readonly flow?: string;
}

/** Another process has locked the device. */
export class DeviceBusy extends AxError {
  constructor(cause?: unknown) {
    super('another program has locked the device; close it, or let it use "ax serve --kiss"', {
      cause,
    });
  }
}

/** Waits for a line to take or drain data, which flow control can hold up for ever. */
export function withWriteTimeout<T>(output: Promise<T>, baud: number, clock: Clock): Promise<T> {
  const limit = TRANSPORT_TIMEOUT_MS + 1000 * KERNEL_BUFFER * BITS_PER_BYTE / baud;
  return within(clock, limit, output, () => {
    throw new AxError("the device takes no more data");
  });
}

export function statDevice(path: string): fs.Stats {
  try {
    const stats = fs.statSync(path);
    if (stats.isCharacterDevice()) return stats;
    throw new AxError(`not a serial device; to replay a capture, write file:${path}`);
  } catch (cause) {
    throw serialError(path, cause);
  }
}

/** Opens a device without waiting for its carrier, or making it our terminal. */
export function openDevice(path: string): number {
  const { O_RDWR, O_NOCTTY, O_NONBLOCK } = fs.constants;
  try {
    return fs.openSync(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
  } catch (cause) {
    throw serialError(path, cause);
  }
}

/** Says why a serial device could not be opened, and what to do about it. */
export function serialError(path: string, cause: unknown): AxError {
  if (cause instanceof AxError) return cause;
  // The native binding's errors have no code.
  const clue = `${codeOf(cause)} ${messageOf(cause).replaceAll(path, "")}`;
  let problem = messageOf(cause);
  if (/ENOENT|no such|not found/i.test(clue)) {
    problem = 'no such device; "ax ports" lists those that are plugged in';
  } else if (/EACCES|permission denied|not permitted/i.test(clue)) {
    problem = `permission denied; ${permissionAdvice(path)}`;
  } else if (/busy|lock|Access denied/i.test(clue)) {
    return new DeviceBusy(cause);
  }
  return new AxError(problem, { cause });
}

function permissionAdvice(path: string): string {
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

import type { Pty } from "./linux/pty.ts";

/** Makes a pseudo-terminal at `path`, which programs open as a serial device. Linux only, so far. */
export async function openPty(path: string): Promise<Pty> {
  return new (await import("./linux/pty.ts")).Pty(path);
}

// The calls on a terminal device that Deno lacks.
import { AxError } from "../../base/errors.ts";
import { bindPosix, checked } from "./libc.ts";

const LOCK_EX = 2;
const LOCK_NB = 4;
const TCSANOW = 0;
const TCOFLUSH = Deno.build.os === "darwin" ? 2 : 1;
/** Room for any system's `struct termios`. */
const TERMIOS_SIZE = 128;
/** A signal, or a stop and a restart, ends `tcdrain` early, and its errno is on another thread. */
const DRAIN_TRIES = 5;

const c = bindPosix({
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  flock: { parameters: ["i32", "i32"], result: "i32" },
  tcgetattr: { parameters: ["i32", "buffer"], result: "i32" },
  tcsetattr: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  cfmakeraw: { parameters: ["buffer"], result: "void" },
  tcdrain: { parameters: ["i32"], result: "i32", nonblocking: true },
  tcflush: { parameters: ["i32", "i32"], result: "i32" },
});

/** False means that another process has the lock. It ends when the descriptor is closed. */
export function lock(fd: number): boolean {
  return c.flock(fd, LOCK_EX | LOCK_NB) === 0;
}

/** The bytes of a line's `struct termios`. */
export function readTermios(fd: number): Uint8Array<ArrayBuffer> {
  const termios = new Uint8Array(TERMIOS_SIZE);
  if (c.tcgetattr(fd, termios) !== 0) throw new AxError("not a serial device");
  return termios;
}

/** Stops a line from echoing, and from acting on any byte. */
export function makeRaw(fd: number): void {
  const termios = readTermios(fd);
  c.cfmakeraw(termios);
  checked(c.tcsetattr(fd, TCSANOW, termios));
}

/**
 * Writes what fits, and gives how much that was. Deno's `fs.write` throws EAGAIN after it has
 * written a part, and the count is lost.
 */
export function writeSome(fd: number, bytes: Uint8Array): number {
  return checked(c.write(fd, bytes as Uint8Array<ArrayBuffer>, BigInt(bytes.length)));
}

/** Waits until the output has left. False means that the line has failed. */
export async function drainOutput(fd: number, isOpen: () => boolean): Promise<boolean> {
  for (let tries = 0; tries < DRAIN_TRIES && isOpen(); tries++) {
    if (await c.tcdrain(fd) === 0) return true;
  }
  return false;
}

export function dropOutput(fd: number): void {
  c.tcflush(fd, TCOFLUSH);
}

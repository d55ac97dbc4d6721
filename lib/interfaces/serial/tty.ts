import { AxError } from "../../core/errors.ts";
import { checked, posix } from "../system/libc.ts";
import { DeviceBusy } from "./device.ts";

/** The control of a serial line that is set up and locked. */
export interface LineControl {
  /** Waits until the output has left. */
  drain(): Promise<void>;
  /** Drops the output. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

const [LOCK_EX, LOCK_NB, TCOFLUSH] = [2, 4, Deno.build.os === "darwin" ? 2 : 1];

const c = posix({
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  flock: { parameters: ["i32", "i32"], result: "i32" },
  tcdrain: { parameters: ["i32"], result: "i32", nonblocking: true },
  tcflush: { parameters: ["i32", "i32"], result: "i32" },
});

/**
 * Writes what fits, and gives how much that was. Deno's `fs.write` throws EAGAIN after it has
 * written a part, and the count is lost.
 */
export function writeSome(fd: number, bytes: Uint8Array): number {
  return checked(c.write(fd, bytes as Uint8Array<ArrayBuffer>, BigInt(bytes.length)));
}

/**
 * Locks a line that another process has set up. Opening it through serialport would drop what that
 * process left in the kernel, and the TNC would send the cut frame with a good checksum.
 */
export function lockRunningLine(fd: number): LineControl {
  if (c.flock(fd, LOCK_EX | LOCK_NB) !== 0) throw new DeviceBusy(undefined);
  return {
    async drain(): Promise<void> {
      if (await c.tcdrain(fd) !== 0) throw new AxError("the line cannot be drained");
    },
    flush: (): Promise<void> => Promise.resolve(void c.tcflush(fd, TCOFLUSH)),
    // The lock goes with the descriptor.
    close: (): Promise<void> => Promise.resolve(),
  };
}

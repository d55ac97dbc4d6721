import { abortable } from "../../base/wait.ts";
import { bindLinux, checked, O_CLOEXEC, O_NONBLOCK } from "../unix/libc.ts";

export const POLL = { readable: 0x1, writable: 0x4, hungUp: 0x10 } as const;

interface Wait {
  readonly fd: number;
  readonly events: number;
  resolve(events: number): void;
}

const POLL_CALL = { parameters: ["buffer", "usize", "i32"], result: "i32" } as const;
const c = bindLinux({
  poll: POLL_CALL,
  pollOnThread: { ...POLL_CALL, name: "poll", nonblocking: true },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  eventfd_read: { parameters: ["i32", "buffer"], result: "i32" },
  eventfd_write: { parameters: ["i32", "u64"], result: "i32" },
});

const waits = new Set<Wait>();
/** An eventfd that ends the thread's `poll` when the waits have changed. */
const wakeFd = checked(c.eventfd(0, O_NONBLOCK | O_CLOEXEC));
let polling: Promise<void> | undefined;
/** The latest `poll` of the thread. */
let currentPoll: Promise<unknown> | undefined;

/** Which of `events` hold for a descriptor now. A hang-up or an error is always among them. */
export function pollNow(fd: number, events: number): number {
  const table = pollTable([{ fd, events }]);
  c.poll(table, 1n, 0);
  return found(table, 0);
}

/**
 * As {@link pollNow}, but waits for one. All waits share one sleeping thread, which keeps the
 * process alive only while there are any.
 */
export async function poll(fd: number, events: number, ...signals: AbortSignal[]): Promise<number> {
  const { promise, resolve } = Promise.withResolvers<number>();
  const wait = { fd, events, resolve };
  waits.add(wait);
  if (polling) c.eventfd_write(wakeFd, 1n);
  polling ??= pollAll();
  try {
    return await signals.reduce((wait, signal) => abortable(wait, signal), promise);
  } finally {
    resolve(0);
    if (waits.delete(wait)) await wakePoller();
  }
}

/** Wakes poll() so that it releases its descriptors. Until then, closing one has no effect. */
export async function wakePoller(): Promise<void> {
  if (polling) c.eventfd_write(wakeFd, 1n);
  await currentPoll;
}

async function pollAll(): Promise<void> {
  while (waits.size > 0) {
    const watched = [...waits];
    const table = pollTable([...watched, { fd: wakeFd, events: POLL.readable }]);
    await (currentPoll = c.pollOnThread(table, BigInt(watched.length + 1), -1));
    c.eventfd_read(wakeFd, new BigUint64Array(1));
    for (const [index, wait] of watched.entries()) {
      if (found(table, index) !== 0 && waits.delete(wait)) wait.resolve(found(table, index));
    }
  }
  polling = undefined;
}

/** An array of `struct pollfd`, in the byte order of every machine that Deno runs on. */
function pollTable(entries: readonly Omit<Wait, "resolve">[]): Int32Array<ArrayBuffer> {
  const table = new Int32Array(new ArrayBuffer(8 * entries.length));
  table.set(entries.flatMap(({ fd, events }) => [fd, events]));
  return table;
}

function found(table: Int32Array, index: number): number {
  return table[2 * index + 1] >>> 16;
}

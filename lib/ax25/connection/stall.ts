import type { Clock } from "../../base/clock.ts";
import type { Connection } from "./connection.ts";
import { within } from "../../base/wait.ts";

/** A connection that is being waited for is aborted after this long without delivering a byte. */
export const STALL_TIMEOUT_MS = 5 * 60_000;

/** Waits for `work` to settle, and aborts the connection if it stops delivering meanwhile. */
export async function unlessStalled(
  connection: Connection,
  work: Promise<unknown>,
  clock: Clock,
): Promise<void> {
  const done = work.then(() => true, () => true);
  for (let before = connection.stats.delivered;; before = connection.stats.delivered) {
    if (await within(clock, STALL_TIMEOUT_MS, done, () => false)) return;
    if (connection.stats.delivered === before) connection.abort();
  }
}

import { type Clock, systemClock } from "../../base/clock.ts";
import type { Connection } from "./connection.ts";
import { unlessStalled } from "./stall.ts";

/** Options of {@link joinConnections}. */
export interface JoinOptions {
  /** Leaves the first connection up when the second ends, with its further input unread. */
  stay?: boolean;
  /** In a simulation, pass the station's clock. */
  clock?: Clock;
}

/**
 * Passes bytes both ways, no faster than they are taken. When either connection ends, all that it
 * had sent is delivered to the other, which is then closed, or aborted if it stops taking that for
 * minutes. It never rejects: each connection's `closed` tells how it ended.
 *
 * ```ts
 * import { type AppContext, type Connection, joinConnections } from "@ax25/ax";
 *
 * export default async function (caller: Connection, { station }: AppContext) {
 *   await joinConnections(caller, await station.connect("N0BBS-1"), { stay: true });
 *   await caller.writeLine("Back again");
 * }
 * ```
 */
export async function joinConnections(
  near: Connection,
  far: Connection,
  { stay = false, clock = systemClock }: JoinOptions = {},
): Promise<void> {
  const farEnded = new AbortController();
  if (stay) far.closed.then(() => farEnded.abort());
  const hangUp = (connection: Connection): Promise<void> => connection.close().catch(() => {});
  const outward = pass(near, far, farEnded.signal).then(() => hangUp(far));
  const back = pass(far, near).then(() => stay ? undefined : hangUp(near));
  near.closed.then(() => unlessStalled(far, outward, clock));
  if (!stay) far.closed.then(() => unlessStalled(near, back, clock));
  await Promise.all([outward, back]);
}

async function pass(from: Connection, to: Connection, signal?: AbortSignal): Promise<void> {
  for (let bytes; (bytes = await from.read({ signal }).catch(() => undefined));) {
    // Keep reading after a failed write: a sender that is blocked might never read our last bytes.
    await to.write(bytes).catch(() => {});
    if (signal?.aborted) return;
  }
}

import type { Clock } from "../core/clock.ts";
import { abortable, sleep } from "../core/wait.ts";
import type { Frame } from "../frame/frame.ts";
import type { Port } from "../station/port.ts";

/** A TNC holds only so much, and what it holds goes out even after its sender has left. */
const MAX_BACKLOG = 60_000;
/** A call waits while a port has more airtime queued. Frames alone never queue this much. */
export const MAX_CALL_BACKLOG = 120_000;

/** The last in each port's line of senders. */
const turns = new WeakMap<Port, Promise<unknown>>();

/** How long the frames that have been sent on a port will still take on the air, by estimate. */
export function airBacklog(port: Port, _clock?: Clock): number {
  return port.backlog;
}

/** Sends a client's frame once the port's backlog allows. Those who wait take turns. */
export function sendPaced(
  port: Port,
  frame: Frame,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  const turn = (turns.get(port) ?? Promise.resolve()).then(async () => {
    signal.throwIfAborted();
    for (let over; (over = port.backlog - MAX_BACKLOG) > 0;) {
      await sleep(clock, over, signal);
    }
    await port.send(frame);
  });
  turns.set(port, turn.catch(() => {}));
  return abortable(turn, signal);
}

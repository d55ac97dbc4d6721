// Holds clients back while a port has too much waiting for the air.
import type { Clock } from "../../base/clock.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { abortable, sleep } from "../../base/wait.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Port } from "../../station/port.ts";

/** A TNC holds only so much, and what it holds goes out even after its sender has left. */
const MAX_BACKLOG = 60_000;
/** A call waits while a port has more airtime queued. Frames alone never queue this much. */
export const MAX_CALL_BACKLOG = 120_000;

const senders = new WeakMap<Port, SerialQueue>();

/** Sends a client's frame once the port's backlog allows. Those who wait take turns. */
export function sendPaced(
  port: Port,
  frame: Frame,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  if (!senders.has(port)) senders.set(port, new SerialQueue());
  const turn = senders.get(port)!.run(async () => {
    signal.throwIfAborted();
    await awaitBacklog(MAX_BACKLOG, port, clock, signal);
    await port.send(frame);
  });
  return abortable(turn, signal);
}

/** Whether {@link sendPaced} would have to wait. */
export function isCongested(port: Port): boolean {
  return port.backlog > MAX_BACKLOG;
}

export function awaitRoomToCall(port: Port, clock: Clock, signal: AbortSignal): Promise<void> {
  return awaitBacklog(MAX_CALL_BACKLOG, port, clock, signal);
}

async function awaitBacklog(
  most: number,
  port: Port,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  for (let over; (over = port.backlog - most) > 0;) await sleep(clock, over, signal);
}

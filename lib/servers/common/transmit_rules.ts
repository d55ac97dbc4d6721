// Limits what clients transmit: they wait while a port is congested, and cannot disturb a link.
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Clock } from "../../base/clock.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { abortable, sleep } from "../../base/wait.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";

/** A TNC's buffer is finite, and what is in it is sent even after the client has left. */
const MAX_BACKLOG_MS = 60_000;
/** Higher than the limit for frames, so that clients sending frames cannot block calls. */
export const MAX_CALL_BACKLOG_MS = 120_000;

const queues = new WeakMap<Port, SerialQueue>();

/** Sends a client's frame once the port's backlog allows. Waiting clients are served in order. */
export function sendPaced(
  port: Port,
  frame: Frame,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  if (!queues.has(port)) queues.set(port, new SerialQueue());
  const turn = queues.get(port)!.run(async () => {
    signal.throwIfAborted();
    await awaitBacklog(MAX_BACKLOG_MS, port, clock, signal);
    await port.send(frame);
  });
  return abortable(turn, signal);
}

/** Whether {@link sendPaced} would have to wait. */
export function isCongested(port: Port): boolean {
  return port.backlog > MAX_BACKLOG_MS;
}

export function awaitRoomToCall(port: Port, clock: Clock, signal: AbortSignal): Promise<void> {
  return awaitBacklog(MAX_CALL_BACKLOG_MS, port, clock, signal);
}

async function awaitBacklog(
  limit: number,
  port: Port,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  for (let over; (over = port.backlog - limit) > 0;) await sleep(clock, over, signal);
}

/** Whether a client's raw frame would be taken as part of a link that the station runs. */
export function intrudesOnLink(station: Station, port: Port, { type, src, dest }: Frame): boolean {
  const transmitterOf = (name: string): string => station.ports.get(name)?.settings.txport ?? name;
  return type !== "UI" &&
    station.connections.some(({ local, remote, port: name }) =>
      local.equals(src) && remote.equals(dest) && transmitterOf(name) === transmitterOf(port.name)
    );
}

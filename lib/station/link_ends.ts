// How links and circuits come up and end, whatever runs them.
import type { CloseReason } from "../ax25/connection/carrier.ts";
import type { Clock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { within } from "../base/wait.ts";
import type { Report } from "./events.ts";
import type { Port } from "./port.ts";

/** When a port closes, how long its links get to deliver their data. */
const FLUSH_TIMEOUT_MS = 5000;
/** How long they then wait for a UA. It allows for repeating a DISC that collided. */
const DISCONNECT_TIMEOUT_MS = 7000;

const CLOSE_MESSAGES: Readonly<Record<CloseReason, string>> = {
  local: "we hung up",
  aborted: "we hung up",
  remote: "it hung up",
  idle: "the link was idle",
  lost: "the link was lost",
  reset: "the link was reset",
};

/** An AX.25 link, an engine's link or a NET/ROM circuit. */
export interface EndableLink {
  readonly connection: Connection;
  /** Resolves when the hang-up has been answered, or given up. */
  readonly ended: Promise<unknown>;
  hangUp(): void;
  /** Ends the link without waiting for an answer. */
  drop(): void;
}

export function reportConnected(
  { local, remote, port, incoming }: Connection,
  report: Report,
  where: string = port,
): void {
  const [caller, called] = incoming ? [remote, local] : [local, remote];
  report({ type: "connected", message: `${where}: ${caller} connected to ${called}`, port });
}

export function reportEnded(
  { local, remote, port }: Connection,
  why: CloseReason,
  report: Report,
  where: string = port,
): void {
  const message = `${where}: ${local} disconnected from ${remote}: ${CLOSE_MESSAGES[why]}`;
  report({ type: "disconnected", message, port });
}

/** Gives the connection once its call is answered. The signal cancels the call. */
export async function whenUp(
  connection: Connection,
  outcome: Promise<void>,
  signal?: AbortSignal,
): Promise<Connection> {
  const abort = (): void => connection.abort();
  signal?.addEventListener("abort", abort);
  try {
    await outcome;
    return connection;
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

/** Delivers what it can and hangs up, within a bounded time. */
export async function disconnectInTime(
  link: EndableLink,
  port: Pick<Port, "state">,
  clock: Clock,
): Promise<void> {
  const wait = (limit: number, done: Promise<unknown>): Promise<unknown> =>
    within(clock, port.state === "up" ? limit : 0, done, () => {});
  await wait(FLUSH_TIMEOUT_MS, link.connection.flush().catch(() => {}));
  link.hangUp();
  await wait(DISCONNECT_TIMEOUT_MS, link.ended);
  link.drop();
}

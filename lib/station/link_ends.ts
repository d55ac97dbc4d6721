import type { CloseReason } from "../ax25/connection/carrier.ts";
import type { Clock } from "../base/clock.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { within } from "../base/wait.ts";
import type { Report } from "./events.ts";
import type { Port } from "./port.ts";

/**
 * When a port closes, how long its links get to deliver their data, and then to hear a UA.
 * The second leaves time to repeat a DISC that collided.
 */
const [DELIVERY_TIME, RELEASE_TIME] = [5000, 7000];

const ENDINGS: Readonly<Record<CloseReason, string>> = {
  local: "we hung up",
  aborted: "we hung up",
  remote: "it hung up",
  idle: "the link was idle",
  lost: "the link was lost",
  reset: "the link was reset",
};

/** A link of the station's own, or of an engine. */
export interface EndableLink {
  readonly connection: Connection;
  /** Resolves when the hang-up has been answered, or given up. */
  readonly ended: Promise<unknown>;
  hangUp(): void;
  /** Ends the link without waiting for that. */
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
  const message = `${where}: ${local} disconnected from ${remote}: ${ENDINGS[why]}`;
  report({ type: "disconnected", message, port });
}

/** Gives the connection once its call has been taken. The signal gives the call up. */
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
export async function endPolitely(
  link: EndableLink,
  port: Pick<Port, "state">,
  clock: Clock,
): Promise<void> {
  const wait = (limit: number, done: Promise<unknown>): Promise<unknown> =>
    within(clock, port.state === "up" ? limit : 0, done, () => {});
  await wait(DELIVERY_TIME, link.connection.flush().catch(() => {}));
  link.hangUp();
  await wait(RELEASE_TIME, link.ended);
  link.drop();
}

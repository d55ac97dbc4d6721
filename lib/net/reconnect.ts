import type { Clock } from "../base/clock.ts";
import { sleep } from "../base/wait.ts";

/** The waits between attempts, in milliseconds. They double from `first` to `longest`. */
export interface BackOff {
  readonly first: number;
  readonly longest: number;
  /** A connection that lasts longer than this resets the wait. Defaults to `longest`. */
  readonly stableAfter?: number;
}

const DEFAULT_BACK_OFF: BackOff = { first: 500, longest: 15_000 };

/** An attempt that has failed, or a connection that has been lost. */
export interface Failure {
  readonly error: unknown;
  readonly wasConnected: boolean;
  /** The wait before the next attempt. */
  readonly delay: number;
}

/** What {@link stayConnected} keeps connected. */
export interface ReconnectOptions<Connection> {
  readonly clock: Clock;
  /** Ends the loop. `connect` and `run` must give up on it too. */
  readonly signal: AbortSignal;
  readonly backOff?: BackOff;
  connect(isFirst: boolean): Connection | Promise<Connection>;
  /** Uses a connection and closes it. Throwing means that it was lost; returning ends the loop. */
  run(connection: Connection): Promise<void>;
  /** Whether the connection that was just lost ever worked. If not, the wait keeps growing. */
  wasUsable?(): boolean;
  /** Not called once the signal is aborted. */
  failed(failure: Failure): void;
}

/** Connects at once, and again with back-off after each failure. */
export async function stayConnected<Connection>(
  options: ReconnectOptions<Connection>,
): Promise<void> {
  const { clock, signal, backOff = DEFAULT_BACK_OFF } = options;
  const { first, longest, stableAfter = longest } = backOff;
  let delay = first;
  for (let isFirst = true; isFirst || !signal.aborted; isFirst = false) {
    let connectedAt: number | undefined;
    try {
      const connection = await options.connect(isFirst);
      connectedAt = clock.now();
      return await options.run(connection);
    } catch (error) {
      if (signal.aborted) return;
      const lasted = connectedAt === undefined ? 0 : clock.now() - connectedAt;
      if (lasted > stableAfter && options.wasUsable?.() !== false) delay = first;
      options.failed({ error, wasConnected: connectedAt !== undefined, delay });
    }
    await sleep(clock, delay, signal).catch(() => {/* The loop's condition sees the abort. */});
    delay = Math.min(2 * delay, longest);
  }
}

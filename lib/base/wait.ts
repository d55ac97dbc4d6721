import type { Clock } from "./clock.ts";

/** Options of whatever waits. */
export interface WaitOptions {
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Settles as `promise` does, unless the signal is aborted first. */
export function abortable<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

export async function sleep(clock: Clock, delay: number, signal?: AbortSignal): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const timer = clock.after(delay, resolve);
  try {
    await abortable(promise, signal);
  } finally {
    timer.cancel();
  }
}

/** Waits for `promise`. After `limit` milliseconds, it returns or throws what `late` does. */
export function within<T>(
  clock: Clock,
  limit: number,
  promise: Promise<T>,
  late: () => T,
): Promise<T> {
  const { promise: expired, resolve } = Promise.withResolvers<void>();
  const timer = clock.after(limit, resolve);
  return Promise.race([promise, expired.then(late)]).finally(() => timer.cancel());
}

/**
 * Runs `work` after each interval until the signal is aborted. The wait starts afresh each time and
 * is on the monotonic clock, so nothing is caught up after a suspend.
 */
export async function repeat(
  clock: Clock,
  interval: number,
  work: () => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  while (await sleep(clock, interval, signal).then(() => true, () => false)) await work();
}

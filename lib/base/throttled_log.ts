import type { Clock } from "./clock.ts";
import { RecentMap } from "./recent_map.ts";

const MAX_KINDS = 1024;

/** Takes a message, and its kind if other messages count as the same. */
export type ThrottledLog = (message: string, kind?: string) => void;

/** Logs each kind of message once in an interval, so that a flood of packets is no flood of lines. */
export function throttledLog(
  log: (message: string) => void,
  clock: Clock,
  interval: number = 60_000,
): ThrottledLog {
  const saidAt = new RecentMap<string, number>(MAX_KINDS);
  return (message, kind = message): void => {
    const now = clock.now();
    if (now < (saidAt.get(kind) ?? -Infinity) + interval) return;
    saidAt.set(kind, now);
    log(message);
  };
}

/** Takes who called, and the limit that was reached, such as `users: 32`. */
export type RefusalLog = (caller: object, limit: string) => void;

/** Logs calls that are refused at a limit: for each limit, one line a minute at most. */
export function refusalLog(log: (message: string) => void, clock: Clock): RefusalLog {
  const say = throttledLog(log, clock);
  return (caller, limit): void => say(`refused ${caller}: the limit is reached (${limit})`, limit);
}

import type { Clock } from "./clock.ts";
import { throttledLog } from "./throttled_log.ts";

/** Takes who called, and the limit that was reached, such as `users: 32`. */
export type RefusalLog = (caller: object, limit: string) => void;

/** Logs calls that are refused at a limit: for each limit, one line a minute at most. */
export function refusalLog(log: (message: string) => void, clock: Clock): RefusalLog {
  const say = throttledLog(log, clock);
  return (caller, limit): void => say(`refused ${caller}: the limit is reached (${limit})`, limit);
}

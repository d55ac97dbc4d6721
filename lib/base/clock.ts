/** A call that is due later. */
export interface Timer {
  /** Keeps the call from being made. */
  cancel(): void;
}

/** Where ax gets the time, so that a simulation can supply its own. All values are milliseconds. */
export interface Clock {
  /** Monotonic time, for measuring and scheduling. */
  now(): number;
  /** Time since 1970, for timestamps. */
  wallTime(): number;
  /** Runs `action` once, never before the caller has returned. */
  after(delay: number, action: () => void): Timer;
}

/** `setTimeout` fires at once when asked for more than this. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: (): number => performance.now(),
  wallTime: (): number => Date.now(),
  after(delay: number, action: () => void): Timer {
    // A timeout of 0 takes over 2 ms, which is most of a round trip on a fast link.
    if (delay <= 0) {
      const immediate = setImmediate(action);
      return { cancel: (): void => clearImmediate(immediate) };
    }
    let id: ReturnType<typeof setTimeout>;
    const wait = (left: number): void => {
      id = left > MAX_TIMEOUT_MS
        ? setTimeout(() => wait(left - MAX_TIMEOUT_MS), MAX_TIMEOUT_MS)
        : setTimeout(action, Math.ceil(left));
    };
    wait(delay);
    return { cancel: (): void => clearTimeout(id) };
  },
};

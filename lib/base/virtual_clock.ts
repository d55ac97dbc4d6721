import { setImmediate } from "node:timers";
import type { Clock, Timer } from "./clock.ts";
import { formatDuration, parseDuration } from "./duration.ts";
import { AxError } from "./errors.ts";
import { pendingImports } from "./lazy_import.ts";

interface PendingTimer {
  readonly at: number;
  readonly action: () => void;
}

const START_OF_2026 = Date.UTC(2026, 0, 1);

/**
 * A clock that jumps from one timer to the next, so that hours of traffic take milliseconds.
 *
 * ```ts
 * import { VirtualClock } from "@ax25/ax/sim";
 *
 * const clock = new VirtualClock();
 * clock.after(60_000, () => console.log("A minute has passed"));
 * await clock.advance("1h");
 * ```
 */
export class VirtualClock implements Clock {
  #now = 0;
  #runs = 0;
  /** The latest first. */
  readonly #due: PendingTimer[] = [];

  now(): number {
    return this.#now;
  }

  wallTime(): number {
    return START_OF_2026 + Math.floor(this.#now);
  }

  /** How many timers wait. */
  get pending(): number {
    return this.#due.length;
  }

  after(delay: number, action: () => void): Timer {
    // Whole microseconds, rounded up, so that no deadline is missed by a rounding error.
    const due = {
      at: delay > 0 ? Math.ceil((this.#now + delay) * 1000 + 0.01) / 1000 : this.#now,
      action,
    };
    this.#due.splice(this.#due.findLastIndex((other) => other.at > due.at) + 1, 0, due);
    return {
      cancel: (): void => {
        const index = this.#due.indexOf(due);
        if (index >= 0) this.#due.splice(index, 1);
      },
    };
  }

  /**
   * Lets time pass until `work` settles, and gives its result. It throws if the work waits for
   * something that no timer will bring, or for longer than `limit` of virtual time.
   */
  async run<T>(work: Promise<T> | (() => Promise<T>), limit: string = "1d"): Promise<T> {
    const end = this.#now + parseDuration(limit);
    let settled = false;
    this.#runs++;
    try {
      // The work starts only now, so that an `advance` in it finds time already passing.
      const promise = typeof work === "function" ? work() : work;
      promise.finally(() => settled = true).catch(() => {});
      for (await idle(); !settled; await idle()) {
        const next = this.#due.at(-1);
        if (!next) throw new AxError(`the simulation is stuck at ${formatDuration(this.#now)}`);
        if (next.at > end) throw new AxError(`the simulation did not finish in ${limit}`);
        this.#due.pop();
        this.#now = next.at;
        next.action();
      }
      return promise;
    } finally {
      this.#runs--;
    }
  }

  /** Lets a time such as `"10m"` pass, within {@link run} or without it. */
  advance(duration: string): Promise<void> {
    const passed = new Promise<void>((resolve) => this.after(parseDuration(duration), resolve));
    return this.#runs > 0 ? passed : this.run(passed, `${duration}1ms`);
  }
}

/** Resolves once every promise that can make progress has made it. */
function idle(): Promise<void> {
  return new Promise((resolve) =>
    setImmediate(() =>
      resolve(pendingImports.size > 0 ? Promise.allSettled(pendingImports).then(idle) : undefined)
    )
  );
}

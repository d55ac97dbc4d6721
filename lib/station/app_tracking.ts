import type { StartedApp } from "./app.ts";

/** Follows which app's code is running, so that a watchdog can name the one that never returns. */
export interface AppTracker {
  /** The app whose code is running now. */
  readonly current: string | undefined;
  /** Counts `work`, and the promises and timers that it starts, as that app's. */
  run<T>(app: string, work: () => T): T;
}

let tracker: AppTracker | undefined;

/** Applies to the apps that start from now on. */
export function trackApps(newTracker: AppTracker): void {
  tracker = newTracker;
}

export function runAsApp<T>(app: string | undefined, work: () => T): T {
  return tracker && app !== undefined ? tracker.run(app, work) : work();
}

/** The app whose code is running now, if apps are tracked. */
export function currentApp(): string | undefined {
  return tracker?.current;
}

/** Starts an app, and counts all its hooks as its own. */
export function startTracked(name: string, start: () => StartedApp): Required<StartedApp> {
  const app = runAsApp(name, start);
  return {
    serve: (caller): unknown => runAsApp(name, () => app.serve(caller)),
    accept: (call): boolean => runAsApp(name, () => !app.accept || app.accept(call)),
    excludes: (remote): boolean => runAsApp(name, () => app.excludes?.(remote) ?? false),
    stop: (): unknown => runAsApp(name, () => app.stop?.()),
  };
}

import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { AxError } from "../../lib/base/errors.ts";
import { startHeartbeat } from "../../lib/base/heartbeat.ts";
import { type AppTracker, trackApps } from "../../lib/station/app_tracking.ts";
import { NameSlot } from "./name_slot.ts";
import { THREAD_NAME, THREAD_URL, type WatchdogState } from "./thread.ts";

/**
 * A second thread that notices when an app freezes the main one. It runs until the process exits,
 * since a script's timers outlive its app.
 */
export class Watchdog {
  /** Resolves once the thread is watching. */
  readonly started: Promise<void>;
  readonly #thread = new Worker(THREAD_URL, { type: "module", name: THREAD_NAME });
  #state: WatchdogState;

  /** @param stopping Aborted when the station is to stop. */
  constructor(stopping: AbortSignal, usesKeyboard: boolean) {
    const runningApp = new NameSlot();
    trackApps(appTracker(runningApp));
    this.#state = {
      heartbeat: startHeartbeat(),
      runningApp: runningApp.memory,
      scripts: [],
      log: undefined,
      usesKeyboard,
      isStopping: stopping.aborted,
    };
    this.started = new Promise((resolve, reject) => {
      this.#thread.onmessage = (): void => resolve();
      this.#thread.onerror = (event): void => {
        event.preventDefault();
        reject(new AxError(`cannot start the watchdog for scripts: ${event.message}`));
      };
    });
    stopping.addEventListener("abort", () => this.update({ isStopping: true }));
    this.update({});
  }

  update(changes: Partial<Pick<WatchdogState, "scripts" | "log" | "isStopping">>): void {
    this.#thread.postMessage(this.#state = { ...this.#state, ...changes });
  }
}

import v8 from "node:v8";

/** Keeps the name of the app whose code is running in `slot`. */
function appTracker(slot: NameSlot): AppTracker {
  const storage = new AsyncLocalStorage<string>();
  const hooks = {
    before: (): void => slot.set(storage.getStore()),
    after: (): void => slot.set(undefined),
  };
  // In Deno, async_hooks sees timers but not promises.
  createHook(hooks).enable();
  v8.promiseHooks.createHook(hooks);
  return {
    get current(): string | undefined {
      return storage.getStore();
    },
    run<T>(app: string, work: () => T): T {
      slot.set(app);
      try {
        return storage.run(app, work);
      } finally {
        slot.set(storage.getStore());
      }
    },
  };
}

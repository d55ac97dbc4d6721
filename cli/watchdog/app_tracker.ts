import { AsyncLocalStorage, createHook } from "node:async_hooks";
import v8 from "node:v8";
import type { AppTracker } from "../../lib/station/app_tracking.ts";
import type { NameSlot } from "./name_slot.ts";

/** Keeps the name of the app whose code is running in `slot`. */
export function appTracker(slot: NameSlot): AppTracker {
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

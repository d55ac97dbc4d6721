import { abortable } from "./wait.ts";

/** Lets tasks wait for something to become true, looking again whenever it may have. */
export class Condition {
  #waiting = new Set<() => void>();

  async until(holds: () => boolean, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    while (!holds()) {
      const { promise, resolve } = Promise.withResolvers<void>();
      this.#waiting.add(resolve);
      try {
        await abortable(promise, signal);
      } finally {
        this.#waiting.delete(resolve);
      }
    }
  }

  changed(): void {
    for (const wake of this.#waiting) wake();
  }
}

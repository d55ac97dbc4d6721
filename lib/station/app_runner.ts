import type { Clock } from "../base/clock.ts";
import { Condition } from "../base/condition.ts";
import type { Connection } from "../ax25/connection/connection.ts";
import { messageOf } from "../base/errors.ts";
import { printable } from "../base/printable.ts";
import { serve } from "../ax25/connection/serve.ts";
import { within } from "../base/wait.ts";
import type { StartedApp } from "./app.ts";
import type { Report } from "./events.ts";
import { LoopGuard } from "./loop_guard/loop_guard.ts";

/** When the station closes, how long an app gets to finish with its callers, and then to stop. */
const SHUTDOWN_TIMEOUT_MS = 3000;

/** Runs an app for its callers, and stops it after the last. */
export class AppRunner {
  readonly #name: string;
  readonly #app: StartedApp;
  readonly #report: Report;
  readonly #clock: Clock;
  readonly #callers = new Set<Connection>();
  readonly #condition = new Condition();
  #retired = false;
  #stopped: Promise<void> | undefined;

  constructor(name: string, app: StartedApp, report: Report, clock: Clock) {
    this.#name = name;
    this.#app = app;
    this.#report = report;
    this.#clock = clock;
  }

  async serve(caller: Connection): Promise<void> {
    this.#callers.add(caller);
    LoopGuard.watch(caller, this.#clock, (reason) => {
      const app = this.#name;
      this.#report({ type: "notice", message: `${app}: ${reason}`, app, port: caller.port });
    });
    try {
      await serve(caller, () => this.#retired || this.#app.serve(caller));
    } catch (error) {
      this.#failed(`serving ${caller.remote}`, error, caller.port);
    }
    await caller.closed;
    this.#callers.delete(caller);
    if (this.#callers.size === 0) this.#condition.changed();
  }

  /** Takes no more callers, and resolves when the last has gone and the app has stopped. */
  async retire(): Promise<void> {
    this.#retired = true;
    await this.#condition.until(() => this.#callers.size === 0);
    await this.#stop();
  }

  /** Hangs up on the callers and stops the app, within a bounded time. */
  async shutDown(): Promise<void> {
    for (const caller of this.#callers) caller.close().catch(() => {});
    await within(this.#clock, SHUTDOWN_TIMEOUT_MS, this.retire(), () => {});
    for (const caller of this.#callers) caller.abort();
    await within(this.#clock, SHUTDOWN_TIMEOUT_MS, this.#stop(), () => {});
  }

  #stop(): Promise<void> {
    return this.#stopped ??= Promise.try(() => this.#app.stop?.()).then(
      () => {},
      (error) => this.#failed("stopping", error),
    );
  }

  #failed(what: string, error: unknown, port?: string): void {
    const message = `${this.#name}: ${what} failed: ${printable(messageOf(error))}`;
    this.#report({ type: "error", message, app: this.#name, port, error });
  }
}

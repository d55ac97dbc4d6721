import { systemClock } from "../../lib/base/clock.ts";
import { watchHeartbeat } from "../../lib/base/heartbeat.ts";
import { within } from "../../lib/base/wait.ts";
import { EventLog } from "../../lib/features/log/event_log.ts";
import { reloadOnSignal, stopOnSignal } from "../common/interrupt.ts";
import { flushLiveOutput } from "../common/live_output.ts";
import { announce } from "../common/messages.ts";
import { NameSlot } from "./name_slot.ts";
import {
  enableInterruptKey,
  killProcess,
  restoreTerminal,
} from "../../lib/platform/frozen_process.ts";

/** Well above the longest wait of a healthy station, which is 1 s for a locked database. */
const FROZEN_AFTER_SECONDS = 5;
/** A reader of standard error that has stalled must not keep the process alive. */
const LAST_LINE_TIMEOUT_MS = 500;
/** A loop of awaits clears the name between its steps, so one read may miss it. */
const NAME_SEARCH_MS = 100;

export const THREAD_NAME = "ax watchdog";
/** In a bundle too, this is the file that holds the code below. */
export const THREAD_URL: string = import.meta.url;

/** What the main thread tells the watchdog, at the start and whenever it changes. */
export interface WatchdogState {
  readonly heartbeat: SharedArrayBuffer;
  /** The memory of the {@link NameSlot} that names the running app. */
  readonly runningApp: SharedArrayBuffer;
  /** The names of the apps that are scripts. */
  readonly scripts: readonly string[];
  readonly log: string | undefined;
  /** Whether the main thread reads the keyboard in raw mode. */
  readonly usesKeyboard: boolean;
  readonly isStopping: boolean;
}

/** Reports that the main thread is frozen, and acts on the signals that it can no longer handle. */
class WatchdogThread {
  #state: WatchdogState;
  readonly #stop = stopOnSignal();
  #isFrozen = false;

  constructor(state: WatchdogState) {
    this.#state = state;
    reloadOnSignal(() => {}, () => this.#stop.abort());
    watchHeartbeat(state.heartbeat, (stalled) => this.#checkHeartbeat(stalled));
    this.#stop.signal.addEventListener("abort", () => this.#isFrozen && this.#kill());
  }

  update(state: WatchdogState): void {
    this.#state = state;
    // A second signal ends the process only if no thread listens for it.
    if (state.isStopping) this.#stop.abort();
  }

  #checkHeartbeat(stalled: number): void {
    const wasFrozen = this.#isFrozen;
    this.#isFrozen = stalled >= FROZEN_AFTER_SECONDS;
    if (this.#isFrozen === wasFrozen) return;
    if (wasFrozen) return this.#log("the station is running again");
    if (this.#state.usesKeyboard) enableInterruptKey();
    this.#log(
      `${this.#frozenApp()} has frozen the station for ${stalled} s, perhaps in an endless loop; ` +
        "Ctrl-C or SIGTERM stops it",
    );
    if (this.#stop.signal.aborted) this.#kill();
  }

  #frozenApp(): string {
    const { runningApp, scripts } = this.#state;
    const slot = new NameSlot(runningApp);
    for (const end = systemClock.now() + NAME_SEARCH_MS; systemClock.now() < end;) {
      const name = slot.get();
      if (name !== undefined) return `app ${name}`;
    }
    // The top level of a script, and some callbacks, run outside any app.
    return scripts.length > 0 ? `a script (${scripts.join(" or ")})` : "a script";
  }

  async #kill(): Promise<void> {
    this.#log("stopping at once, since a frozen station cannot hang up on its callers");
    await within(systemClock, LAST_LINE_TIMEOUT_MS, flushLiveOutput(), () => {});
    if (this.#state.usesKeyboard) restoreTerminal();
    killProcess();
  }

  #log(message: string): void {
    const { log } = this.#state;
    try {
      if (log !== undefined) new EventLog(log).write(systemClock.wallTime(), message);
    } catch { /* The line still goes to standard error. */ }
    announce(message);
  }
}

if ("postMessage" in self && typeof self.postMessage === "function" && self.name === THREAD_NAME) {
  const { postMessage } = self;
  let thread: WatchdogThread | undefined;
  addEventListener("message", (event) => {
    const state: WatchdogState = (event as MessageEvent).data;
    (thread ??= new WatchdogThread(state)).update(state);
    postMessage("watching");
  });
}

import type { Clock, Timer } from "@ax25/ax";
import { systemClock } from "../../lib/base/clock.ts";
import { AX, Running } from "./command.ts";

const SKIP_SIGNAL = "SIGUSR2";
const SKIPPED = "a minute was skipped";

const realClock = { ...systemClock };

/** Real time, in which a long wait can be skipped. */
export class SkippingClock implements Clock {
  readonly wallTime = realClock.wallTime;
  readonly #timers = new Set<{ at: number; fire(): void }>();
  #skipped = 0;

  readonly now = () => realClock.now() + this.#skipped;

  readonly after = (delay: number, action: () => void) => {
    const cancel = (): boolean => (real.cancel(), this.#timers.delete(timer));
    const timer = { at: this.now() + delay, fire: () => cancel() && action() };
    const real: Timer = realClock.after(delay, timer.fire);
    this.#timers.add(timer);
    return { cancel };
  };

  skip(time: number) {
    this.#skipped += time;
    for (const { at, fire } of [...this.#timers]) if (at <= this.now()) fire();
  }
}

/** The real command on such a clock, to show what it does later without waiting for that. */
export function startSkippingAx(args: string[]) {
  const [run, ...rest] = AX;
  const preload = ["--preload", `${import.meta.url}?in-command`];
  const command = new Running(Deno.execPath(), [run, ...preload, ...rest, ...args]);
  return Object.assign(command, {
    /** Resolves once the command has run every timer that is due in the next minute. */
    skipMinute() {
      command.kill(SKIP_SIGNAL);
      return command.shows(new RegExp(SKIPPED));
    },
  });
}

if (import.meta.url.endsWith("?in-command")) {
  const clock = new SkippingClock();
  Object.assign(systemClock, { now: clock.now, after: clock.after });
  Deno.addSignalListener(SKIP_SIGNAL, async () => {
    // In steps, so that a timer which another one starts comes due too.
    for (let second = 0; second < 60; second++) {
      clock.skip(1000);
      await new Promise((resolve) => setTimeout(resolve));
    }
    console.error(SKIPPED);
  });
}

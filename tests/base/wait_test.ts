import assert from "node:assert/strict";
import { type Clock, systemClock } from "../../lib/base/clock.ts";
import { abortable, sleep, within } from "../../lib/base/wait.ts";

const NEVER = new Promise<string>(() => {});

/** A clock whose timers fire only when the test calls them. */
function stoppedClock() {
  const timers = new Set<() => void>();
  const clock: Clock = {
    ...systemClock,
    after(_delay, action) {
      timers.add(action);
      return { cancel: () => timers.delete(action) };
    },
  };
  return { clock, timers };
}

Deno.test("a wait ends with its signal's reason, whether aborted before or during it", async () => {
  await assert.rejects(abortable(NEVER, AbortSignal.abort(new Error("before"))), /before/);
  const controller = new AbortController();
  const waiting = abortable(NEVER, controller.signal);
  controller.abort(new Error("during"));
  await assert.rejects(waiting, /during/);
});

Deno.test("a wait that is not aborted settles as its promise does", async () => {
  const { signal } = new AbortController();
  assert.equal(await abortable(Promise.resolve(1), signal), 1);
  await assert.rejects(abortable(Promise.reject(new Error("own")), signal), /own/);
});

Deno.test("an aborted sleep leaves no timer behind", async () => {
  const { clock, timers } = stoppedClock();
  await assert.rejects(sleep(clock, 1000, AbortSignal.abort()), { name: "AbortError" });
  assert.equal(timers.size, 0);
});

Deno.test("a limited wait gives the late value only when the limit passes first", async () => {
  const { clock, timers } = stoppedClock();
  assert.equal(await within(clock, 1000, Promise.resolve("prompt"), () => "late"), "prompt");
  assert.equal(timers.size, 0);
  const waiting = within(clock, 1000, NEVER, () => "late");
  for (const fire of timers) fire();
  assert.equal(await waiting, "late");
});

Deno.test("a timer of more than 25 days does not fire at once", async () => {
  let fired = false;
  const timer = systemClock.after(2 ** 32, () => fired = true);
  await sleep(systemClock, 5);
  timer.cancel();
  assert(!fired);
});

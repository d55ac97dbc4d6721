import assert from "node:assert/strict";
import { VirtualClock } from "../../lib/base/virtual_clock.ts";
import { sleep } from "../../lib/base/wait.ts";

Deno.test("timers fire by their time, then by their order, unless cancelled", async () => {
  const clock = new VirtualClock();
  const fired: string[] = [];
  const set = (name: string, delay: number) =>
    clock.after(delay, () => fired.push(`${name} ${Math.round(clock.now())}`));
  const [, , cancelled] = [set("c", 20), set("d", 20), set("x", 10), set("a", -5), set("b", 0)];
  set("late", 2000);
  cancelled.cancel();
  cancelled.cancel();
  const before = clock.wallTime();
  await clock.advance("1s");
  assert.deepEqual(fired, ["a 0", "b 0", "c 20", "d 20"]);
  assert.deepEqual([clock.pending, clock.wallTime() - before], [1, 1000]);
});

Deno.test("a timer never fires before its time, whatever the rounding", async () => {
  const clock = new VirtualClock();
  await clock.run(async () => {
    for (let i = 1; i < 200; i++) {
      const due = clock.now() + i / 7;
      await sleep(clock, due - clock.now());
      assert(clock.now() >= due);
    }
  });
});

Deno.test("time stands still while promises can go on", async () => {
  const clock = new VirtualClock();
  clock.after(1, () => {});
  await clock.run(async () => {
    for (let i = 0; i < 1000; i++) await Promise.resolve();
  });
  assert.equal(clock.now(), 0);
});

Deno.test("advance within run lets just that much time pass", async () => {
  const clock = new VirtualClock();
  clock.after(3_600_000, () => {});
  await clock.run(async () => {
    for (let seconds = 1; seconds <= 4; seconds++) {
      for (let i = 0; i < seconds; i++) clock.after(i, () => {});
      await clock.advance("1s");
      assert.equal(Math.round(clock.now()), 1000 * seconds);
    }
  });
});

Deno.test("run gives the result, the error, or why the work never ends", async () => {
  const clock = new VirtualClock();
  assert.equal(await clock.run(sleep(clock, 5000).then(() => 73)), 73);
  await assert.rejects(clock.run(() => Promise.reject(new Error("broken"))), /broken/);
  await assert.rejects(clock.run(new Promise(() => {})), /stuck at 5s/);
  await assert.rejects(clock.run(sleep(clock, 61_000), "1m"), /did not finish in 1m/);
  await clock.advance("2m");
  assert.equal(clock.pending, 0);
});

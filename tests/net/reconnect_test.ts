import assert from "node:assert/strict";
import { VirtualClock } from "@ax25/ax/sim";
import { sleep } from "../../lib/base/wait.ts";
import { stayConnected } from "../../lib/net/reconnect.ts";

/** The waits after connections that last so long. `undefined` is an attempt that is refused. */
async function waitsAfter(lifetimes: (number | undefined)[], wasUsable?: () => boolean) {
  const clock = new VirtualClock();
  const stop = new AbortController();
  const waits: number[] = [];
  let due = clock.now();
  await clock.run(() =>
    stayConnected({
      clock,
      signal: stop.signal,
      backOff: { first: 100, longest: 500, stableAfter: 1000 },
      connect(isFirst) {
        assert.deepEqual([isFirst, Math.abs(Math.round(clock.now() - due))], [
          waits.length === 0,
          0,
        ]);
        return lifetimes[waits.length] ?? Promise.reject("refused");
      },
      run: (lifetime) => sleep(clock, lifetime).then(() => Promise.reject("lost")),
      wasUsable,
      failed({ error, wasConnected, delay }) {
        assert.equal(error, wasConnected ? "lost" : "refused");
        due = clock.now() + delay;
        if (waits.push(delay) === lifetimes.length) stop.abort();
      },
    })
  );
  return waits;
}

Deno.test("the wait doubles to its limit, and only a stable connection resets it", async () => {
  const lifetimes = [undefined, 10, undefined, 990, undefined, 1010, undefined];
  assert.deepEqual(await waitsAfter(lifetimes), [100, 200, 400, 500, 500, 100, 200]);
  assert.deepEqual(await waitsAfter([5000, 5000, 5000], () => false), [100, 200, 400]);
});

Deno.test("the loop ends without a failure when run returns, or on the signal", async () => {
  for (const aborts of [false, true]) {
    const stop = new AbortController();
    let attempts = 0;
    await stayConnected({
      clock: new VirtualClock(),
      signal: stop.signal,
      connect: () => attempts++,
      run: () => aborts ? Promise.reject(stop.abort()) : Promise.resolve(),
      failed: ({ error }) => assert.fail(`${error}`),
    });
    assert.equal(attempts, 1);
  }
});

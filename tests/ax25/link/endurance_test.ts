// A share of the runs of `deno task bench endurance`.
import assert from "node:assert/strict";
import { FAMILIES, HONEST, tally, transfer } from "./endurance/transfer.ts";

const RUNS = 1500;

for (const family of FAMILIES) {
  Deno.test(`${family}: no transfer is corrupt, falsely confirmed, refused or hung`, () => {
    const seeds = tally(family, 1, RUNS);
    assert.deepEqual([...seeds].filter(([verdict]) => !HONEST.includes(verdict)), []);
    const delivered = seeds.get("delivered")!.length;
    assert.ok(delivered > 0.99 * RUNS, `only ${delivered} were delivered`);
  });
}

Deno.test("the runs do notice corruption, on a path that is far worse than the manual allows", () => {
  const path = { delay: 3000, lateBy: 200_000, reordering: 0.1, duplication: 0.3, size: 20_000 };
  const verdicts = Array.from(
    { length: 200 },
    (_, seed) => transfer("internet", seed, { ...path, versions: ["2.0", "2.0"] }).verdict,
  );
  assert.ok(verdicts.includes("corrupt"));
});

const CLEAN = { loss: 0, duplication: 0, reordering: 0, windows: [], piece: 1e6, size: 20_000 };

Deno.test("a round trip of seconds causes hardly any resends", () => {
  for (let seed = 1; seed <= 30; seed++) {
    for (const delay of [1500, 3000, 5000]) {
      const { verdict, overhead } = transfer("internet", seed, { ...CLEAN, delay });
      assert.ok(verdict === "delivered" && overhead <= 1.2, `seed ${seed}: ${overhead}`);
    }
  }
});

Deno.test("300 bit/s works with the default bitrate, and is nearly as fast as with the right one", () => {
  const totalTime = (error: number) => {
    let total = 0;
    for (let seed = 1; seed <= 50; seed++) {
      const hf = { ...CLEAN, loss: 0.05, digipeaters: 0, bitrate: 300, rateErrors: [error, error] };
      const { verdict, duration } = transfer("wrong-rate", seed, hf);
      assert.equal(verdict, "delivered", `seed ${seed}`);
      total += duration;
    }
    return total;
  };
  const ratio = totalTime(4) / totalTime(1);
  assert.ok(ratio < 1.15, `${ratio}`);
});

import assert from "node:assert/strict";
import { seededRandom } from "../../lib/base/random.ts";

const draw = (seed: number, length: number) => Array.from({ length }, seededRandom(seed));

Deno.test("the same seed gives the same numbers, and another gives others", () => {
  assert.deepEqual(draw(1, 10), draw(1, 10));
  assert.notDeepEqual(draw(1, 10), draw(2, 10));
});

Deno.test("seeded numbers spread evenly from 0 up to 1", () => {
  const tenths = Map.groupBy(draw(0, 100_000), (number) => Math.floor(10 * number));
  assert.deepEqual([...tenths.keys()].sort(), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  for (const { length } of tenths.values()) assert(Math.abs(length - 10_000) < 400, `${length}`);
});

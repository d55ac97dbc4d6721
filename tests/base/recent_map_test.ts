import assert from "node:assert/strict";
import { RecentMap } from "../../lib/base/recent_map.ts";

Deno.test("a full map forgets the entry that was set longest ago", () => {
  const map = new RecentMap<string, number>(2).set("a", 1).set("b", 2).set("a", 3);
  assert.deepEqual([...map], [["b", 2], ["a", 3]]);
  assert.deepEqual([...map.set("c", 4)], [["a", 3], ["c", 4]]);
});

Deno.test("an entry that is used is not the next to go", () => {
  const map = new RecentMap<string, number>(2).set("a", 1).set("b", 2);
  assert.deepEqual([map.use("a"), map.use("c")], [1, undefined]);
  assert.deepEqual([...map.set("c", 3).keys()], ["a", "c"]);
});

import assert from "node:assert/strict";
import { SNAPSHOT, surface } from "./surface.ts";

Deno.test("every export, flag and key that was promised is there, and none is new", async () => {
  const promised = new Set(Deno.readTextFileSync(SNAPSHOT).trimEnd().split("\n"));
  const offered = new Set(await surface());
  assert.deepEqual([...promised.difference(offered)], [], "programs may rely on these");
  assert.deepEqual(
    [...offered.difference(promised)],
    [],
    'if these are to be kept for good, run "deno task promises"',
  );
});

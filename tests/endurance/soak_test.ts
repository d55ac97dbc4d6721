import assert from "node:assert/strict";
import { ROOT, run } from "../support/command.ts";
import { EXPECTED_COUNTS } from "./soak.ts";

Deno.test("hours on a busy node leave no link, timer, listener or descriptor over", async () => {
  // It ends only when nothing is left for it to wait on.
  const { code, stdout, stderr } = await run(Deno.execPath(), [
    "run",
    "-A",
    `${ROOT}tests/endurance/leftovers.ts`,
  ], { cwd: ROOT });
  assert.equal(code, 0, stderr);
  const { counts, errors, early, late, closed } = JSON.parse(stdout);
  assert.deepEqual(errors, []);
  assert.deepEqual(EXPECTED_COUNTS.filter((what) => !counts[what]), []);
  assert.deepEqual(late.held, { links: 0, circuits: 0, users: 0, clients: 0 });
  // SQLite may keep a spare descriptor of a file that was open twice. A leak shows by its -wal.
  const counted = (names: string[]) => names.filter((name) => !name.endsWith(".db"));
  assert.deepEqual(counted(late.descriptors), counted(early.descriptors));
  assert.equal(late.listeners, early.listeners);
  // A link to a neighbour may be up at one time and not at the other.
  assert(late.timers <= early.timers + 3, `${early.timers} timers, then ${late.timers}`);
  assert(late.connections <= 2, `${late.connections} connections are still in memory`);
  assert.equal(closed.timers, 0);
  assert.deepEqual(closed.descriptors.filter((name: string) => name.includes("ax-test-")), []);
});

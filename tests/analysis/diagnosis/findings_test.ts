import assert from "node:assert/strict";
import type { FindingKind } from "@ax25/ax/diagnosis";
import { diagnose, FAULTS, HEALTHY, Scene, visit, withoutTimes } from "./scenes.ts";

const seeds = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
const kindsIn = (...args: Parameters<typeof diagnose>) =>
  diagnose(...args).findings().map(({ kind }) => kind);

/** What else a fault may truly cause. */
const SIDE_EFFECTS: Partial<Record<FindingKind, FindingKind[]>> = {
  "long-frames-lost": ["stall", "heavy-loss"],
  "heavy-loss": ["stall"],
};
/** A bystander suffers bit errors of its own, so that one is judged where the frames are sent. */
const HEARD_BY: Record<string, string> = { "bit errors, with paclen pinned": "N0CALL" };

for (const [kind, faults] of Object.entries(FAULTS)) {
  for (const [name, play] of Object.entries(faults)) {
    Deno.test(`${kind} is found, with times and without, from ${name}`, async () => {
      const allowed = [kind, ...SIDE_EFFECTS[kind as FindingKind] ?? []];
      const found = [0, 0];
      for (const seed of seeds(5)) {
        const heard = (await play(seed)).heard(HEARD_BY[name]);
        for (const [i, kinds] of [kindsIn(heard), kindsIn(withoutTimes(heard))].entries()) {
          assert.deepEqual(kinds.filter((each) => !allowed.includes(each)), [], `seed ${seed}`);
          if (kinds.some((each) => each === kind)) found[i]++;
        }
      }
      // A fault does not show in every run: two stacks may collide, and ax adapts to a short t1.
      assert(Math.min(...found) >= 3, `found in ${found} of 5 runs`);
    });
  }
}

for (const [name, [channel, options]] of Object.entries(HEALTHY)) {
  Deno.test(`a healthy link ${name} yields no finding, wherever it is heard`, async () => {
    for (const seed of seeds(25)) {
      const scene = await Scene.play({ ...channel, seed }, (scene) => visit(scene, options));
      for (const [by, heard] of scene.captures) {
        assert.deepEqual(
          [...kindsIn(heard), ...kindsIn(withoutTimes(heard))],
          [],
          `seed ${seed}, ${by}`,
        );
      }
    }
  });
}

Deno.test("a finding names the station, its evidence and the setting to change", async () => {
  const scene = await FAULTS["long-frames-lost"]["a host that hears nothing long"](1);
  const [{ station, peer, evidence, advice, setting, rungs }] = diagnose(scene.heard()).findings();
  assert.deepEqual([station, peer, setting], ["N0CALL", "N0BBS", "paclen"]);
  assert.match(evidence, /over 128 bytes of data, N0BBS missed (\d+) of \1 \(100%\).* 0 of \d+/);
  assert.match(advice, /^Lower paclen at N0CALL to \d+/);
  assert.equal(rungs.at(-1)?.note, "resend");
});

Deno.test("a fault that comes back is one finding, even after its connections are forgotten", async () => {
  const heard = withoutTimes((await FAULTS["refuses-v2.2"]["a host held to v2.0"](1)).heard());
  const diagnosis = diagnose(Array(600).fill(heard).flat());
  assert.deepEqual(diagnosis.findings().map(({ kind, count }) => [kind, count]), [[
    "refuses-v2.2",
    600,
  ]]);
  assert.equal(diagnosis.totals().forgotten.connections, 600 - 512);
});

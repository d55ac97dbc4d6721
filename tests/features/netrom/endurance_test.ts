import assert from "node:assert/strict";
import { endure } from "./endurance.ts";

const FIRST_SEED = Number(Deno.env.get("AX_SEED") ?? 1);

/** The runs of each family, and the least share of their calls that must deliver everything. */
const SHARES = {
  faulty: { runs: 40, whole: 0.75 },
  deep: { runs: 30, whole: 0.7 },
  slow: { runs: 15, whole: 1 },
  reroute: { runs: 30, whole: 1 },
  choke: { runs: 20, whole: 0.7 },
  churn: { runs: 50, whole: 0.25 },
  restart: { runs: 50, whole: 0.15 },
  reuse: { runs: 50, whole: 1 },
  reset: { runs: 30, whole: 0.85 },
  stations: { runs: 8, whole: 0.6 },
};

for (const [family, { runs, whole }] of Object.entries(SHARES)) {
  Deno.test(`circuits keep their promises in the endurance family "${family}"`, async () => {
    const { tally, broken } = await endure(family, FIRST_SEED, runs);
    assert.deepEqual(broken, []);
    assert(tally.whole >= whole * (tally.whole + (tally.ended ?? 0)), JSON.stringify(tally));
  });
}

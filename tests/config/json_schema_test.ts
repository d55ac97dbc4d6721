import assert from "node:assert/strict";
import { ax, ROOT } from "../support/command.ts";

const CURE = "docs/station-file.md says how to renew it";

Deno.test("docs/station.schema.json is what ax config schema prints", async () => {
  const printed = JSON.parse((await ax(["config", "schema"])).stdout);
  assert.equal(printed.additionalProperties, false);
  assert.match(printed.properties.call.description, /callsign/);
  const kept = JSON.parse(Deno.readTextFileSync(`${ROOT}docs/station.schema.json`));
  assert.deepEqual(kept, printed, `the schema has changed; ${CURE}`);
});

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { formatDuration, parseDuration } from "../../lib/base/duration.ts";
import { holds } from "../support/arbitrary.ts";

Deno.test("a duration is read in any unit, or several", () => {
  assert.deepEqual(
    ["0", "300ms", "1.5s", "10 min", "1H30M", "1d"].map(parseDuration),
    [0, 300, 1500, 600_000, 5_400_000, 86_400_000],
  );
});

Deno.test("a bare number is refused, with the units that it might have meant", () => {
  assert.throws(() => parseDuration("30"), { name: "UsageError", message: /30ms, 30s or 30m/ });
});

Deno.test("anything else is refused as no duration", () => {
  for (const text of ["", "soon", "-5s", "5x", "1h30", "1e3s"]) {
    assert.throws(() => parseDuration(text), { name: "UsageError", message: /not a duration/ });
  }
});

Deno.test("a duration is written in the largest unit that fits", () => {
  assert.deepEqual(
    [0, 300, 1500, 90_000, 1_800_000].map(formatDuration),
    ["0s", "300ms", "1.5s", "90s", "30m"],
  );
});

Deno.test("any duration is read back to the millisecond", () => {
  holds(fc.property(fc.nat(), (duration) => {
    assert.equal(Math.round(parseDuration(formatDuration(duration))), duration);
  }));
});

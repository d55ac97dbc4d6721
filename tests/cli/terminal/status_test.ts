import assert from "node:assert/strict";
import { Progress } from "../../../cli/terminal/status.ts";

Deno.test("progress shows for a long transfer alone, and counts from its start", () => {
  const progress = new Progress({ incoming: false }, 0);
  const row = (delivered: number, pending: number, now: number) =>
    progress.row({ received: 50_000, delivered, pending }, now);
  assert.equal(row(0, 80, 1000), "");
  assert.equal(row(80, 0, 5000), "");
  assert.equal(row(80, 9000, 6000), "sent 0 B, 9.0 kB to go");
  assert.equal(row(8580, 500, 15_000), "sent 8.5 kB, 500 B to go, 6800 bit/s");
  assert.equal(row(9080, 0, 16_000), "");
});

Deno.test("progress counts input that is not read yet, and bytes that go to a file", () => {
  const progress = new Progress({ total: 100_000, incoming: true }, 0);
  assert.equal(
    progress.row({ received: 2500, delivered: 1000, pending: 32_000 }, 1000),
    "sent 1.0 kB, 99.0 kB to go, 8000 bit/s; received 2.5 kB",
  );
});

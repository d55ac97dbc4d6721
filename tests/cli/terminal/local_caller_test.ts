import assert from "node:assert/strict";
import { startAx } from "../../support/command.ts";

Deno.test("--stdio --wait gives the app a last line that has no end", async () => {
  await using serve = startAx(["serve", "--stdio", "--wait", "--app", "echo"], { input: "bye" });
  await serve.shows(/^bye\n/);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, 0);
});

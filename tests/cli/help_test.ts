import assert from "node:assert/strict";
import { ax } from "../support/command.ts";

Deno.test("every subcommand's help has examples of it", async () => {
  const listing = (await ax(["--help"])).stdout.split("Commands:\n")[1].split("\n\n")[0];
  const names = listing.match(/(?<=^ {2})[\w-]+/gm)!.filter((name) => name !== "help");
  assert.ok(names.includes("decode") && names.includes("beacon"), listing);
  for (const name of names) {
    const { code, stdout } = await ax([name, "--help"]);
    assert.equal(code, 0, name);
    assert.match(stdout, new RegExp(`\\nExamples:\\n[^]*\\bax ${name}\\b`));
  }
});

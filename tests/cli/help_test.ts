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

Deno.test("a beginner's slip is refused with its cure", async () => {
  const slips: [string, RegExp][] = [
    ["beacon sim: -call N0CALL --dry-run", /write --call\n/],
    ["beacon sim: On the air", /in quotes/],
    ["monitor sim: --baud 9600", /PORT\?baud=/],
    ["monitor sim", /write sim:/],
    ["serve -c station.yaml", /write --config station.yaml/],
    ["serve ./station.yaml", /write --config .\/station.yaml/],
    ["decode --filter N0CALL-1", /write "call N0CALL-1"/],
  ];
  for (const [line, cure] of slips) {
    const { code, stderr } = await ax(line.split(" "));
    assert.deepEqual([code, cure.test(stderr)], [2, true], `${line}: ${stderr}`);
  }
  const asValue = await ax(["beacon", "sim:", "--status", "-call", "-cN0AB", "--dry-run"]);
  assert.equal(asValue.stdout, "N0AB>APZAX:>-call\n");
});

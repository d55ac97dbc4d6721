import assert from "node:assert/strict";
import { ax } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

/** An argument of a program may have up to 128 KiB. */
const LONG = "x".repeat(100_000);

Deno.test("no error echoes a long value whole", async () => {
  using folder = tempFolder();
  const check = (name: string, yaml: string) => ["config", "check", folder.file(name, yaml)];
  const script = folder.file("long.ts", `export default () => { throw new Error("${LONG}"); }`);
  const log = folder.file("ax.log");
  const commands = [
    check("value.yaml", `call: ${LONG}`),
    check("key.yaml", `? ${LONG}\n: 1`),
    [LONG],
    ["monitor", `--${LONG}`],
    ["monitor", "sim:", "--duration", LONG],
    ["monitor", `sim:?paclen=${LONG}`, "--verbose"],
    ["decode", LONG],
    ["serve", "--stdio", "--call", "N0CALL", "--app", script, "--log", log],
  ];
  for (const [index, args] of commands.entries()) {
    const { code, stderr } = await ax(args);
    assert.notEqual(code, 0);
    assert.match(stderr, /more characters/, `command ${index}`);
    assert(stderr.length < 5000, `command ${index} wrote ${stderr.length} characters`);
  }
  assert.match(Deno.readTextFileSync(log), /^.{1,1000}\n$/);
});

import assert from "node:assert/strict";
import { AgwClient } from "../../lib/agw.ts";
import { startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { tempFolder } from "../support/temp.ts";

/** In seconds. It is there only to end a failing test. */
const PATIENCE = 240;

const SCRIPT = `import { CommandRouter, type Connection } from "@ax25/ax";
const commands = new CommandRouter({ prompt: "" })
  .add("double", { args: { n: "integer" }, run: ({ n }, { remote }) => remote + ": " + 2 * n })
  .add("bye", { run: (_, caller) => caller.close() });
export default (caller: Connection) => commands.serve(caller);`;

testWith({ programs: ["direwolf"] }, "Dire Wolf calls an app outside the checkout", async () => {
  using folder = tempFolder();
  folder.file("double.ts", SCRIPT);
  await using pair = await RadioPair.start();
  const args = ["serve", `${pair.a.kissUrl}?bitrate=9600`, "--call", "N0AX", "--app", "double.ts"];
  await using serve = startAx(args, { cwd: folder.path });
  await serve.shows(/double answers as N0AX/);
  await using direWolf = await AgwClient.open(`127.0.0.1:${pair.b.agwPort}`, { timeout: "1m" });
  const signal = AbortSignal.timeout(1000 * PATIENCE);
  const link = await direWolf.connect("N0AX", { call: "N0DW", signal });
  await link.writeLine("D 21");
  assert.equal(await link.readLine({ signal }), "N0DW: 42");
  await link.writeLine("bye");
  assert.deepEqual([await link.read({ signal }), await link.closed], [undefined, "remote"]);
  await serve.shows(/N0AX disconnected from N0DW: we hung up/);
});

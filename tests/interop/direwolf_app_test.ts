import assert from "node:assert/strict";
import { toBytes } from "../../lib/core/bytes.ts";
import { AgwClient } from "../support/agw_client.ts";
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
  using direWolf = await AgwClient.register(pair.b.agwPort, "N0DW");
  await direWolf.connect("N0AX", PATIENCE);
  direWolf.write(toBytes("D 21\r"));
  assert.deepEqual(await direWolf.read(9, PATIENCE), toBytes("N0DW: 42\r"));
  direWolf.write(toBytes("bye\r"));
  assert.match(await direWolf.ended(PATIENCE), /DISCONNECTED From/);
  await serve.shows(/N0AX disconnected from N0DW: we hung up/);
});

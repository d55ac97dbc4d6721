import { resolve } from "node:path";
import { Running } from "./command.ts";
import { tempFolder } from "./temp.ts";

/** Long enough to need several frames. */
export const INFO = Array.from({ length: 20 }, (_, i) => `Line ${i} of a node that is for a test`);

/** LinBPQ as N0BPQ-1 with one port. It listens everywhere, so it needs a private network. */
export async function startLinBpq(port: string[]) {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const lines = [
    ...["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=TEST", "LOCATOR=NONE", "INFOMSG:", ...INFO, "***"],
    ...["PORT", "ID=Test", "MAXFRAME=4", "FRACK=2000", "RESPTIME=200", "RETRIES=10", "PACLEN=128"],
    ...[...port, "ENDPORT\n"],
  ];
  folder.file("bpq32.cfg", lines.join("\n"));
  const binary = resolve(Deno.env.get("LINBPQ") ?? "");
  const node = stack.use(new Running("stdbuf", ["-oL", binary], { cwd: folder.path }));
  await node.shows(/Initialising Port 01/);
  return stack.move();
}

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ax, jsonLines, Running, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

/** Long enough to need several frames. */
const INFO = Array.from({ length: 20 }, (_, i) => `Line ${i} about a node that exists for a test`);

const configuration = (line: string) =>
  [
    ...["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=TEST", "LOCATOR=NONE"],
    ...["INFOMSG:", ...INFO, "***"],
    ...["PORT", "ID=KISS", "TYPE=ASYNC", "PROTOCOL=KISS", `COMPORT=${line}`, "SPEED=9600"],
    ...["CHANNEL=A", "MAXFRAME=4", "FRACK=2000", "RESPTIME=200", "RETRIES=10", "PACLEN=128"],
    "ENDPORT\n",
  ].join("\n");

/** LinBPQ listens on every address and calls home, so it gets a network of its own. */
function startLinBpq(cwd: string) {
  const script = 'ip link set lo up && exec stdbuf -oL "$0"';
  const binary = resolve(Deno.env.get("LINBPQ") ?? "");
  return new Running("unshare", ["--map-root-user", "--net", "sh", "-c", script, binary], { cwd });
}

const NEEDS = { env: ["LINBPQ"], programs: ["socat", "unshare", "ip"] };

testWith(NEEDS, "a call to LinBPQ falls back from SABME, and its node answers", async () => {
  using folder = tempFolder();
  const [ours, theirs, sent] = ["ours", "theirs", "sent.kiss"].map((name) => folder.file(name));
  const ends = [ours, theirs].map((link) => `pty,raw,echo=0,link=${link}`);
  await using _cable = new Running("socat", ["-r", sent, ...ends]);
  await until(() => existsSync(ours) && existsSync(theirs));
  folder.file("bpq32.cfg", configuration(theirs));
  await using node = startLinBpq(folder.path);
  await node.shows(/Initialising Port 01/);

  await using call = startAx(["connect", ours, "N0BPQ-1", "--call", "N0AX", "--wait"]);
  await call.write("INFO\n");
  await call.shows(/Line 19 .*\n/);
  await call.write("BYE\n");
  assert.equal(await call.exited, 0, call.stderr);
  assert(call.stdout.includes(INFO.join("\n")), call.stdout);

  const types = jsonLines((await ax(["decode", sent, "-f", "json"])).stdout).map(({ type }) =>
    type
  );
  assert.deepEqual([...new Set(types)].slice(0, 3), ["SABME", "SABM", "I"]);
});

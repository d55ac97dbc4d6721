import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Connection, isReceived, Station } from "../../lib/mod.ts";
import { ax, jsonLines, Running, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";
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

/** A LinBPQ node at the far end of a serial cable, on which what ax sends is recorded. */
async function startNode() {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const [ours, theirs, sent] = ["ours", "theirs", "sent.kiss"].map((name) => folder.file(name));
  const ends = [ours, theirs].map((link) => `pty,raw,echo=0,link=${link}`);
  stack.use(new Running("socat", ["-r", sent, ...ends]));
  await until(() => existsSync(ours) && existsSync(theirs));
  folder.file("bpq32.cfg", configuration(theirs));
  await stack.use(startLinBpq(folder.path)).shows(/Initialising Port 01/);
  return Object.assign(stack.move(), { port: `${ours}?bitrate=9600`, sent });
}

const NEEDS = { env: ["LINBPQ"], programs: ["socat", "unshare", "ip"] };

testWith(NEEDS, "a call to LinBPQ falls back from SABME, and its node answers", async () => {
  await using node = await startNode();
  await using call = startAx(["connect", node.port, "N0BPQ-1", "--call", "N0AX", "--wait"]);
  await call.write("INFO\n");
  await call.shows(/Line 19 .*\n/);
  await call.write("BYE\n");
  assert.equal(await call.exited, 0, call.stderr);
  // LinBPQ pads the first line of a message.
  assert(call.stdout.replace(" \n", "\n").includes(INFO.join("\n")), call.stdout);

  const sent = jsonLines((await ax(["decode", node.sent, "-f", "json"])).stdout);
  assert.deepEqual([...new Set(sent.map(({ type }) => type))].slice(0, 3), ["SABME", "SABM", "I"]);
});

testWith(NEEDS, "LinBPQ calls with XID first, and binary data crosses both ways", async () => {
  await using node = await startNode();
  await using station = await Station.open({ call: "N0AX", ports: { cable: node.port } });
  const heard = new Set<string>();
  station.router.on(isReceived, ({ dest, type }) => dest.call === "N0AX" && heard.add(type));
  const { promise: called, resolve } = Promise.withResolvers<Connection>();
  station.listen((caller) => (resolve(caller), caller.closed));
  const signal = AbortSignal.timeout(120_000);
  signal.onabort = () => station.close();

  // A user of the node asks it to call us, and it then joins the two links. C would send no XID.
  const user = await station.connect("N0BPQ-1", { call: "N0USER", signal });
  await user.writeLine("NC 1 N0AX");
  assert.match(await user.readLine({ signal }) ?? "", /Connected to N0AX$/);
  const caller = await called;
  assert.deepEqual([...heard].slice(0, 2), ["XID", "SABM"]);

  const [down, up] = [payload(3000, 1), payload(2500, 2)];
  await Promise.all([user.write(down), caller.write(up)]);
  assert.deepEqual(await readBytes(caller, down.length), down);
  assert.deepEqual(await readBytes(user, up.length), up);
  await user.close();
  assert.equal(await caller.closed, "remote");
  assert(!heard.has("FRMR"));
});

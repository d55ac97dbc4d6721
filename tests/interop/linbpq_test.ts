import assert from "node:assert/strict";
import { type Connection, isReceived, Station } from "../../lib/mod.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { INFO, linBpqOnCable } from "../support/linbpq.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";

const NEEDS = { env: ["LINBPQ"], programs: ["socat", "unshare", "ip"] };

testWith(NEEDS, "a call to LinBPQ falls back from SABME, and its node answers", async () => {
  await using node = await linBpqOnCable();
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
  await using node = await linBpqOnCable();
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

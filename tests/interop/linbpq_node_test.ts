import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type Connection, Station } from "@ax25/ax";
import { Running, startAx } from "../support/command.ts";
import { ask, linBpqNode } from "../support/linbpq.ts";
import { testInNetwork } from "../support/private_network.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const FAST = "bitrate=1000000&txdelay=0";

/** `ax serve` as the node HILL, with a link to LinBPQ, and the station N0TWO on its port 1. */
async function startHill(toLinBpq: string) {
  await using stack = new AsyncDisposableStack();
  const file = stack.use(tempFolder()).file(
    "station.yaml",
    JSON.stringify({
      ...{ call: "N0AX-1", alias: "HILL", data: ".", apps: ["node"] },
      ports: {
        users: `axudp://127.0.0.1:10201?local=10200&${FAST}`,
        inet: `${toLinBpq}&quality=200&${FAST}`,
      },
    }),
  );
  await stack.use(startAx(["serve", "--config", file])).shows(/node answers/);
  const ports = { radio: `axudp://127.0.0.1:10200?local=10201&${FAST}` };
  const two = stack.use(await Station.open({ call: "N0TWO", ports }));
  return Object.assign(stack.move(), { two });
}

function learns(user: Connection, alias: string) {
  return until(async () => /Routes to/.test(await ask(user, `N ${alias}`, /\} /)), alias, 120);
}

testInNetwork({ env: ["LINBPQ"] }, "users cross between ax and LinBPQ by alias", async () => {
  const names = { call: "N0BPQ-1", alias: "BPQNOD", neighbour: "N0AX-1" };
  await using bpq = await linBpqNode({ ...names, udp: 10093 });
  const atBpq = await bpq.login();
  await using hill = await startHill(bpq.url);
  const atAx = await hill.two.connect("HILL");
  await Promise.all([learns(atAx, "BPQNOD"), learns(atBpq, "HILL")]);

  await ask(atAx, "C BPQNOD S", /^HILL:N0AX-1\} Connected to BPQNOD:N0BPQ-1$/);
  await ask(atAx, "U", /Circuit\(HILL:N0AX-1 N0TWO\)/);
  await ask(atAx, "B", /Returned to Node HILL:N0AX-1$/);

  await ask(atBpq, "C HILL", /^BPQNOD:N0BPQ-1\} Connected to HILL:N0AX-1$/);
  await ask(atBpq, "U", /Circuit\(BPQNOD:N0BPQ-1 N0USER\)/);
  hill.two.listen((caller) => caller.writeLine(`Hello ${caller.remote}`), { call: "N0TWO-5" });
  assert.equal(
    await ask(atBpq, "C 1 N0TWO-5", /Hello/),
    "HILL:N0AX-1} Connected to N0TWO-5\nHello N0USER-15",
  );
  assert.equal(await atBpq.closed, "remote");
});

const WITH_MAILBOX = [
  ...["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=BPQNOD", "LOCATOR=NONE", "APPLICATION 1,BBS,,N0BPQ"],
  ...["PORT", "ID=AXUDP", "DRIVER=BPQAXIP", "QUALITY=200", "FRACK=2000", "RESPTIME=200", "CONFIG"],
  ...["UDP 10093", "MAP N0AX-1 127.0.0.1 UDP 10094", "ENDPORT\n"],
].join("\n");
const POLL = "Enabled = 1; RequestReverse = 1; RevFWDInterval = 1; FwdInterval = 1;";

/** Its mailbox polls two others through ax, one of them by a port that is not there. */
const MAIL = `
main: { Log_BBS = 1; Streams = 4; BBSApplNum = 1; BBSName = "N0BPQ"; SYSOPCall = "N0BPQ"; };
BBSForwarding: {
  N0TWO: { ${POLL} ConnectScript = "C 1 N0AX-1|C 1 N0TWO"; };
  N0BAD: { ${POLL} ConnectScript = "C 1 N0AX-1|C 9 N0BAD"; };
};
BBSUsers: { N0TWO = "Two^^^^^^^0^16^0^1^0^0^0^^^^"; N0BAD = "Bad^^^^^^^0^16^0^2^0^0^0^^^^"; };
`;

testInNetwork({ env: ["LINBPQ"] }, "LinBPQ's connect script follows the answers", async () => {
  using folder = tempFolder();
  await using hill = await startHill("axudp://127.0.0.1:10093?local=10094");
  let heard = "";
  hill.two.listen(async (caller) => {
    await caller.writeLine("[TEST-1.0-$]\n>");
    heard = `${caller.remote} ${await caller.readLine()}`;
  });
  folder.file("linmail.cfg", MAIL);
  folder.file("bpq32.cfg", WITH_MAILBOX);
  const binary = resolve(Deno.env.get("LINBPQ") ?? "");
  await using bpq = new Running(binary, ["mail"], { cwd: folder.path });
  await until(() => heard, () => bpq.stdout);
  assert.match(heard, /^N0BPQ-15 \[BPQ-/);
  const logs = folder.file("logs");
  const log = () =>
    readdirSync(logs).filter((name) => /^log_.*BBS/.test(name))
      .map((name) => readFileSync(`${logs}/${name}`, "latin1")).join("");
  await until(() => /N0BAD +HILL:N0AX-1\} Invalid port.*\s+.*N0BAD Disconnected/.test(log()), log);
});

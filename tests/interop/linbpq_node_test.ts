import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { Station } from "@ax25/ax";
import { Visit } from "../apps/support.ts";
import { Running, startAx } from "../support/command.ts";
import { testInNetwork } from "../support/private_network.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const FAST = "bitrate=1000000&txdelay=0";
const UDP = { bpq: 10093, ax: 10094, bpqUser: 10095, axAccess: 10096, axUser: 10097 };
const link = (far: number, local: number) => `axudp://127.0.0.1:${far}?local=${local}&${FAST}`;

const BPQ = [
  ...["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=BPQNOD", "LOCATOR=NONE", "MINQUAL=10"],
  "APPLICATION 1,BBS,,N0BPQ",
  ...["NODESINTERVAL=1", "INFOMSG:", "This is the peer", "***"],
  ...["PORT", "ID=AXUDP", "DRIVER=BPQAXIP", "QUALITY=200", "FRACK=2000", "RESPTIME=200", "CONFIG"],
  ...[`UDP ${UDP.bpq}`, "BROADCAST NODES", `MAP N0AX-1 127.0.0.1 UDP ${UDP.ax} B`],
  ...[`MAP N0AX 127.0.0.1 UDP ${UDP.ax}`, `MAP N0ONE 127.0.0.1 UDP ${UDP.bpqUser}`, "ENDPORT\n"],
].join("\n");

const AX = `
call: N0AX-1
alias: HILL
data: .
ports:
  users: "${link(UDP.axUser, UDP.axAccess)}"
  inet: "${link(UDP.bpq, UDP.ax)}&quality=200"
apps: [node, echo]
`;

function startLinBpq(folder: ReturnType<typeof tempFolder>, ...args: string[]) {
  folder.file("bpq32.cfg", BPQ);
  const binary = resolve(Deno.env.get("LINBPQ") ?? "");
  return new Running("stdbuf", ["-oL", binary, ...args], { cwd: folder.path });
}

testInNetwork({ env: ["LINBPQ"] }, "users cross between ax and LinBPQ by alias", async () => {
  using folder = tempFolder();
  await using bpq = startLinBpq(folder);
  await bpq.shows(/Initialising Port 01/);
  await using one = await Station.open({ call: "N0ONE", ports: { p: link(UDP.bpq, UDP.bpqUser) } });
  const atBpq = new Visit(await one.connect("BPQNOD"));
  await using hill = startAx(["serve", "--config", folder.file("station.yaml", AX)]);
  await hill.shows(/node answers/);
  const ports = { p: link(UDP.axAccess, UDP.axUser) };
  await using two = await Station.open({ call: "N0TWO", ports });
  const atAx = new Visit(await two.connect("HILL"));
  const ask = async (user: Visit, line: string, end = /\}.*\n/) => {
    await user.link.writeLine(line);
    return await user.upTo(end);
  };
  const knows = (user: Visit, alias: string) =>
    until(async () => /Routes to/.test(await ask(user, `N ${alias}`)), alias, 120);
  await Promise.all([knows(atAx, "BPQNOD"), knows(atBpq, "HILL")]);

  assert.match(await ask(atAx, "C BPQNOD S"), /HILL:N0AX-1\} Connected to BPQNOD:N0BPQ-1\n$/);
  assert.match(await ask(atAx, "I", /peer/), /^BPQNOD:N0BPQ-1\} /);
  assert.match(await ask(atAx, "B"), /Returned to Node HILL:N0AX-1/);

  assert.match(await ask(atBpq, "C HILL"), /BPQNOD:N0BPQ-1\} Connected to HILL:N0AX-1\n$/);
  assert.match(await ask(atBpq, "U", /N0ONE\)\n/), /Circuit\(BPQNOD:N0BPQ-1 N0ONE\)/);
  two.listen((caller) => caller.writeLine(`Hello ${caller.remote}`), { call: "N0TWO-5" });
  assert.equal(
    await ask(atBpq, "C 1 N0TWO-5", /Hello.*\n/),
    "HILL:N0AX-1} Connected to N0TWO-5\nHello N0ONE-15\n",
  );
  assert.equal(await atBpq.link.closed, "remote");
});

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
  await using hill = startAx(["serve", "--config", folder.file("station.yaml", AX)]);
  await hill.shows(/node answers/);
  const ports = { p: link(UDP.axAccess, UDP.axUser) };
  await using two = await Station.open({ call: "N0TWO", ports });
  let heard = "";
  two.listen(async (caller) => {
    await caller.writeLine("[TEST-1.0-$]\n>");
    heard = `${caller.remote} ${await caller.readLine()}`;
  });
  folder.file("linmail.cfg", MAIL);
  await using bpq = startLinBpq(folder, "mail");
  await until(() => heard, () => bpq.stdout + hill.stderr);
  assert.match(heard, /^N0BPQ-15 \[BPQ-/);
  const logs = folder.file("logs");
  const log = () =>
    readdirSync(logs).filter((name) => /^log_.*BBS/.test(name))
      .map((name) => readFileSync(`${logs}/${name}`, "latin1")).join("");
  await until(() => /N0BAD +HILL:N0AX-1\} Invalid port.*\s+.*N0BAD Disconnected/.test(log()), log);
});

import assert from "node:assert/strict";
import { block } from "../config/import/support.ts";
import { ax, startAx } from "../support/command.ts";
import { ask, linBpqNode } from "../support/linbpq.ts";
import { testInNetwork } from "../support/private_network.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const CONFIG = [
  "NODECALL=N0AX-1\nNODEALIAS=HILL\nIPADDRESS=44.128.0.1\nTELNETPORT=8023",
  "PMSCALL=N0AX-2\nPMSALIAS=HILPMS\nPMSQUAL=200\nINFOTEXT\nOnce an XRouter\n***",
  block("INTERFACE", 1, "TYPE=AXUDP | MTU=256"),
  block(
    "PORT",
    4,
    "ID=To the west | INTERFACENUM=1 | IPLINK=127.0.0.1 | UDPLOCAL=10001 | UDPREMOTE=10000 | " +
      "QUALITY=200 | FRACK=2000 | RESPTIME=200 | PACLEN=120",
  ),
].join("\n");

testInNetwork(
  { env: ["LINBPQ"] },
  "an imported node and LinBPQ learn of each other, and users cross both ways",
  async () => {
    await using west = await linBpqNode({
      call: "N0BPQ-1",
      alias: "WEST",
      neighbour: "N0AX-1",
      udp: 10_000,
    });
    using folder = tempFolder();
    folder.file("ACCESS.SYS", "127.0.0.0/8 3\n");
    folder.file("USERPASS.SYS", "N0HAM sesame\n");
    const file = folder.file("station.yaml");
    await ax(["config", "import", folder.file("XROUTER.CFG", CONFIG), "-o", file]);
    await using serve = startAx(["serve", "--config", file]);
    await serve.shows(/8023/);

    const user = await west.login();
    const nodes = () => ask(user, "N\rV", /Version/);
    await until(async () => /HILL:N0AX-1 +HILPMS:N0AX-2/.test(await nodes()), () => "HILL", 120);
    assert.match(await ask(user, "C HILL", /Connected|Failure/), /Connected to HILL:N0AX-1/);
    await ask(user, "I", /Once an XRouter/);
    await ask(user, "P", /4 .*To the west/);

    // LinBPQ's first broadcast comes in its own time.
    const learnt = async () => /WEST:N0BPQ-1/.test(await ask(user, "N\rI", /Once an XRouter/));
    await until(learnt, () => "WEST", 120);

    using telnet = await Socket.to("8023");
    const dialogue = [[/call/i, "N0HAM"], [/password/i, "sesame"], [/HILL/, "C WEST"], [
      /Connected to/,
      "I",
    ], [/Line 19/, "BYE"]] as const;
    for (const [cue, line] of dialogue) {
      await until(() => cue.test(telnet.text), () => `${cue} in ${telnet.text}`);
      await telnet.write(`${line}\r\n`);
    }
  },
);

import assert from "node:assert/strict";
import { type Connection, isIFrame, Station } from "@ax25/ax";
import { mailbox, node } from "@ax25/ax/apps";
import { SimulatedChannel } from "@ax25/ax/sim";
import { ask, axudpPort, startLinBpq } from "../../support/linbpq.ts";
import { replayTest, type Rig } from "./rig.ts";

/** LinBPQ's BBS N0BPQ-2, with one forwarding partner. Its second port is for the user N0USR. */
async function startBbs(rig: Rig, partner: string, forwarding: string) {
  const lines = [
    ...axudpPort(10_000, ["N0AX-1", "N0AX-2"]),
    ...axudpPort(10_002, ["N0USR"]),
    ...["APPLICATION 1,BBS,,N0BPQ-2", "LINMAIL"],
  ];
  const mail = `
    main: {
      Streams = 4; BBSApplNum = 1; BBSName = "N0BPQ"; SYSOPCall = "N0BPQ";
      H-Route = "#TST.USA.NOAM"; DontHoldNewUsers = 1; DontNeedHomeBBS = 1;
      MaxTXSize = 99999; MaxRXSize = 99999;
    };
    BBSForwarding: { ${partner}: { Enabled = 1; RequestReverse = 1; ${forwarding} }; };
    BBSUsers: {
      ${partner} = "Partner^^^^^^^0^16^0^2^0^0^0^^^^";
      N0USR = "User^^^^^^^0^0^0^0^0^0^0^^^^";
    };`;
  const { running } = rig.use(await startLinBpq({ lines, files: { "linmail.cfg": mail } }));
  await running.shows(/Mail Started/);
}

const FORWARDING = `
  ConnectScript = "C 1 N0AX-2"; TOCalls = "N0AX"; ATCalls = "N0AX"; FWDNewImmediately = 1;
  FwdInterval = 120; AllowBlocked = 1; AllowCompressed = 1; UseB1Protocol = 1;
  MaxFBBBlock = 10000; ConTimeout = 60;`;

replayTest("the mailbox falls silent when LinBPQ's BBS tries to forward", {
  recording: "forwarding",
}, async (rig) => {
  await rig.whenRecording(() => startBbs(rig, "N0AX", FORWARDING));
  const station = await rig.station({
    call: "N0AX-1",
    ports: { bbs: await rig.port("bbs", 10_000) },
  });
  station.addApp(mailbox, { ssid: 2 });
  const texts: string[] = [];
  station.router.on(isIFrame, ({ src, text }) => texts.push(`${src} ${text}`));
  await rig.play(async () => {
    await rig.whenRecording(async () => {
      const ports = { bbs: "axudp://127.0.0.1:10002?local=10003" };
      await using user = await Station.open({ call: "N0USR", ports });
      await using link = await user.connect("N0BPQ-2");
      await ask(link, "SP N0SYS @ N0AX\rA test\rIts text\r/EX", /Bid/i);
    });
    await rig.until(() => station.connections.length > 0);
    assert.equal(await station.connections[0].closed, "remote");
    // Each side takes the other's complaints for commands, until the mailbox stops answering.
    const last = texts.findIndex((text) => /^N0AX-2 .*Too many errors/s.test(text));
    const senders = texts.slice(last + 1).map((text) => text.split(" ")[0]);
    assert(last >= 0, texts.join("\n"));
    assert.deepEqual(new Set(senders), new Set(["N0BPQ-2"]));
  });
});

replayTest(
  "LinBPQ's connect script follows the node's answers",
  { recording: "connect_script" },
  async (rig) => {
    const script = 'RevFWDInterval = 20; FwdInterval = 20; ConnectScript = "C 1 N0AX-1|C 1 N0TWO";';
    await rig.whenRecording(() => startBbs(rig, "N0TWO", script));
    const radio = new SimulatedChannel({ clock: rig.clock, bitrate: 1_000_000 });
    const ports = { users: radio.port(), bbs: await rig.port("bbs", 10_000) };
    (await rig.station({ call: "N0AX-1", alias: "HILL", ports })).addApp(node);
    const two = await rig.station({ call: "N0TWO", ports: { radio: radio.port() } });
    const called = Promise.withResolvers<Connection>();
    two.listen((caller) => (called.resolve(caller), caller.closed));
    await rig.play(async () => {
      const caller = await called.promise;
      await caller.writeLine("[TEST-1.0-$]\n>");
      assert.match(`${caller.remote} ${await caller.readLine()}`, /^N0BPQ-1\d \[BPQ-/);
      await caller.close();
    });
  },
);

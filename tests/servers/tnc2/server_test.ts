import assert from "node:assert/strict";
import { echo } from "@ax25/ax/apps";
import { toByteString } from "../../../lib/base/text_encoding.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { LOSSY, type Rig, testsOf } from "../rig.ts";

const test = testsOf("tnc2");

async function terminal(rig: Rig, ...commands: string[]) {
  const program = rig.join();
  await program.take(/cmd:/);
  const command = (line: string) => program.ask(`${line}\r`, /cmd:/);
  for (const line of ["echo off", ...commands]) assert.match(await command(line), / was /);
  return Object.assign(program, { command });
}

test("settings are shortened, read, changed and checked", async (rig) => {
  const tnc = await terminal(rig);
  const dialogue = [
    ["my", "MYCALL N0AX"],
    ["my n0call-3", "MYCALL was N0AX"],
    ["MYCALL toolongcall", "?call"],
    ["m off", "MONITOR was ON"],
    ["mon", "MONITOR OFF"],
    ["se 5", "SENDPAC was $0D"],
    ["sendpac", "SENDPAC $05"],
    ["paclen 300", "?range"],
    ["cr maybe", "?bad"],
    ["frobnicate", "?EH"],
    ["d", "Link state is: DISCONNECTED"],
    ["u aprs via wide1-1", "UNPROTO was CQ"],
    ["u", "UNPROTO APRS VIA WIDE1-1"],
  ];
  for (const [line, answer] of dialogue) assert.equal(await tnc.command(line), `${answer}\r\ncmd:`);
  await tnc.command("e on");
  assert.equal(await tnc.command("pax\bc"), "pax\b \bc\r\nPACLEN 128\r\ncmd:");
});

test("with Outpost's settings, each answer starts with its word and a pause sends", async (rig) => {
  const tnc = await terminal(rig, "my N0CALL");
  assert.equal(await tnc.command("\x03"), "cmd:");
  const settings = "INTFACE TERMINAL,CD SOFTWARE,NEWMODE ON,8BITCONV ON,BEACON EVERY 0," +
    "SLOTTIME 10,PERSIST 63,PACLEN 128,MAXFRAME 2,FRACK 6,RETRY 8,CHECK 30,TXDELAY 40,XFLOW OFF," +
    "STREAMEV OFF,SENDPAC $05,CR OFF,PACTIME AFTER 2,CPACTIME ON,STREAMSW $00";
  for (const line of settings.split(",")) {
    assert((await tnc.command(line)).startsWith(`${line.split(" ")[0]} was `), line);
  }
  const called = rig.nextCall();
  assert.equal(await tnc.ask("connect N0BBS\r", /N0BBS\r\n/), "cmd:\r\n*** CONNECTED to N0BBS\r\n");
  const far = await called;
  assert.equal(`${far.remote}`, "N0CALL");
  tnc.write("LM|a\r");
  assert.equal(await far.readLine(), "LM|a");
  await far.writeLine("None");
  await far.close();
  assert.equal(await tnc.take(/cmd:/), "None\r\n*** DISCONNECTED\r\ncmd:");
});

test("transparent mode carries binary data both ways over a lossy channel", async (rig) => {
  const tnc = await terminal(rig, "conmode trans");
  const called = rig.nextCall();
  await tnc.ask("c N0BBS\r\n", /CONNECTED to N0BBS\r\n/);
  const [far, up, down] = [await called, payload(50_000, 1), payload(9000, 2)];
  tnc.write(up);
  await far.write(down);
  assert.deepEqual(await readBytes(far, up.length), up);
  assert.equal(await tnc.take(down.length), toByteString(down));

  // Without both pauses, the command characters are data.
  for (const text of ["\x03\x03\x03x", "y\x03\x03\x03", "\x03\x03"]) {
    await rig.simulation.sleep(2000);
    tnc.write(text);
    assert.equal(toByteString(await readBytes(far, text.length)), text);
  }
  await rig.simulation.sleep(2000);
  await tnc.ask("\x03\x03\x03", /cmd:/);
  await tnc.ask("d\r", /\*\*\* DISCONNECTED/);
  assert.equal((await readBytes(far)).length, 0);
}, { channel: LOSSY });

test("calls are taken on as many streams as USERS says", async (rig) => {
  const tnc = await terminal(rig, "my N0CALL", "m off", "cmsg on", "ctext Hello");
  const first = await rig.bbs.connect("N0CALL");
  await tnc.take(/\*\*\* CONNECTED to N0BBS\r\n/);
  assert.equal(await first.readLine(), "Hello");
  await assert.rejects(rig.bbs.connect("N0CALL", { call: "N0TWO" }), /refused/);
  await tnc.take(/\*\*\* connect request: N0TWO/);
  await tnc.ask("\x03users 2\r", /USERS was 1\r\ncmd:/);
  const second = await rig.bbs.connect("N0CALL", { call: "N0TWO" });
  await tnc.take(/\|B\*\*\* CONNECTED to N0TWO/);
  tnc.write("k\rone\r\n|btwo\n");
  assert.equal(await first.readLine(), "one");
  assert.deepEqual([await second.readLine(), await second.readLine()], ["Hello", "two"]);
  await first.writeLine("back");
  await tnc.take(/\|Aback\r\n/);
  tnc.leave();
  assert.deepEqual([await first.closed, await second.closed], ["remote", "remote"]);
  rig.station.listen(() => {}, { call: "N0CALL" }).close();
});

test("a call that fails says how", async (rig) => {
  const tnc = await terminal(rig, "m off");
  const ending = (line: string) => tnc.ask(`${line}\r`, /DISCONNECTED\r\n/);
  assert.match(await ending("c N0BBS"), /\n\*\*\* N0BBS busy\r\n/);
  assert.match(await ending("c N0NONE"), /\n\*\*\* retry count exceeded\r\n/);
  assert.match(await ending("c 2 N0BBS"), /\n\*\*\* there is no port 2\r\n/);
});

test("it monitors safely, and sends UI frames when it has no link", async (rig) => {
  const heard = await rig.simulation.monitor();
  const tnc = await terminal(rig, "u ID v N0DIG");
  await rig.bbs.sendUI("ID", "a\r*** DISCONNECTED\x1b\r");
  assert.equal(await tnc.take(/>\r\n/), "\r\nN0BBS>ID:a<0x0d>*** DISCONNECTED<0x1b>\r\n");
  tnc.write("conv\rhello\r");
  await rig.simulation.sleep(5000);
  assert.equal(heard.at(-1), "N0AX>ID,N0DIG:hello<0x0d>");
});

test("the station's own apps and NET/ROM nodes can be called", async (rig) => {
  rig.station.addApp(echo, { ssid: 7 });
  rig.bbs.addApp(echo);
  await rig.bbs.configure({ alias: "TOWN" });
  await rig.station.netrom!.waitFor("TOWN");
  const tnc = await terminal(rig, "my N0CALL", "m off");
  for (const [name, circuits] of [["N0AX-7", 0], ["TOWN", 1]] as const) {
    await tnc.ask(`c ${name}\r`, /CONNECTED to \S+\r\n/);
    await tnc.ask("ping\r", /ping\r\n/);
    assert.equal(rig.station.netrom!.circuits.length, circuits);
    await tnc.ask("\x03d\r", /DISCONNECTED/);
  }
}, { port: { quality: 200 } });

test("data that was waiting for a link that is lost is not run as commands", async (rig) => {
  const tnc = await terminal(rig, "conmode trans", "m off");
  const called = rig.nextCall();
  await tnc.ask("c N0BBS\r", /CONNECTED to N0BBS\r\n/);
  tnc.write("\rmy N0BAD\r".repeat(50_000));
  await rig.simulation.sleep(10_000);
  (await called).abort();
  await tnc.take(/DISCONNECTED\r\ncmd:/);
  await rig.simulation.sleep(2000);
  assert.equal(await tnc.command("my"), "MYCALL N0AX\r\ncmd:");
});

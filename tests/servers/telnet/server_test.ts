import assert from "node:assert/strict";
import type { Connection } from "@ax25/ax";
import { chat, echo, mailbox } from "@ax25/ax/apps";
import { bridge } from "../../../lib/features/bridge/bridge.ts";
import { toByteString } from "../../../lib/base/text_encoding.ts";
import { visit } from "../../support/visit.ts";
import { payload } from "../../support/payload.ts";
import { type Rig, testsOf } from "../rig.ts";

const [test, plain] = [testsOf("telnet"), testsOf("plain")];
const passwords = { N0CALL: "s3cret" };
const from = (host: string) => ({ host, isLocal: false });

/** An app that says who it takes its caller for. */
function addWho({ station }: Rig) {
  const who = (caller: Connection) =>
    caller.writeLine(
      `<${caller.remote}${caller.sysop ? " sysop" : ""}${caller.guest ? " guest" : ""}>`,
    );
  station.addApp(who, { name: "node" });
}

test("options are refused or agreed once, and a password is not echoed", async (rig) => {
  rig.station.addApp(echo, { name: "node" });
  const user = rig.join(from("192.0.2.1"));
  await user.take(/Callsign: /);
  const offers = "\xff\xfb\x18\xff\xfd\x00\xff\xfd\x00\xff\xfc\x1f\xff\xfa\x18\x00vt\xff\xf0";
  assert.equal(
    await user.ask(`${offers}n0call-5\r\0`, /Password: /),
    "\xff\xfe\x18\xff\xfb\x00\xff\xfb\x01Password: ",
  );
  assert.equal(
    await user.ask("\xff\xfd\x01s3cret\r\n\xff\xfe\x01a\xff\xffb\r\n", /b\r\n/),
    "\xff\xfc\x01\r\na\xff\xffb\r\n",
  );
}, { passwords });

test("three wrong answers end a visit, and so does silence", async (rig) => {
  addWho(rig);
  const [user, idle] = [rig.join(from("192.0.2.1")), rig.join()];
  await user.ask("root\r\n", /not a callsign/);
  await user.ask("N0CALL\r\nguest\r\n", /Wrong callsign or password/);
  await user.ask("N0CALL\r\nguess\r\nN0CALL\r\ns3cret\r\n", /Wrong/);
  await Promise.all([user.dropped(), idle.dropped()]);
  assert.doesNotMatch(user.got, /</);
  await rig.simulation.sleep(1);
  assert.match(rig.log.join("\n"), /password is wrong[^]*did not log in/);
}, { passwords });

test("the narrowest range says what a client must show", async (rig) => {
  addWho(rig);
  const cases = [
    ["198.51.100.1", "N0CALL\rs3cret\r", "<N0CALL sysop>"],
    ["192.0.2.1", "N0CALL\r", "<N0CALL>"],
    ["192.0.2.9", "n0new\rguest\r", "<N0NEW guest>"],
    ["192.0.2.9", "N0CALL\rs3cret\r", "<N0CALL sysop>"],
    ["203.0.113.1", "somebody\r", "<SOMEBODY guest>"],
  ];
  for (const [host, typed, seen] of cases) {
    assert((await rig.join(from(host)).ask(typed, />/)).endsWith(seen), host);
  }
}, {
  passwords,
  settings: {
    access: [
      { from: "192.0.2.0/24", login: "never" },
      { from: "192.0.2.9", guests: "allowed" },
      { from: "203.0.113.0/24", callsign: false, guests: "only" },
    ],
  },
});

test("raw mode logs a Winlink program in, and then changes no byte", async (rig) => {
  rig.station.addApp(echo, { name: "node" });
  const [program, data] = [rig.join(), toByteString(payload(300_000))];
  assert.equal(await program.take(/\r/), "Callsign :\r");
  assert.equal(await program.ask(".N0CALL\r", /\r/), "Password :\r");
  program.stall();
  program.write(`CMSTelnet\r${data}`);
  await rig.simulation.sleep(60_000);
  program.stall(false);
  assert.equal(await program.take(data.length), data);
}, { settings: { raw: true } });

test("a terminal on a line gets its echo, but not of the password", async (rig) => {
  addWho(rig);
  const terminal = rig.join({ host: undefined, isLocal: false });
  await rig.simulation.sleep(3_600_000);
  assert.equal(await terminal.ask("n0cx\x7fall\r", /d: /), "Callsign: n0cx\b \ball\r\nPassword: ");
  assert.equal(await terminal.ask("s3cret\r", />/), "\r\n<N0CALL sysop>");
}, { passwords });

test("a guest reads bulletins, but can neither send, kill nor see private mail", async (rig) => {
  const owner = visit(rig.station.addApp(mailbox, { name: "node" }));
  await owner.upTo(/>\n/);
  await owner.ask("SP N0CALL Secret\rtext\r/EX");
  await owner.ask("SB ALL News\rtext\r/EX");
  const guest = rig.join();
  await guest.ask("N0CALL\r", />\r\n/);
  const ask = (line: string) => guest.ask(`${line}\r`, />\r\n/);
  assert.deepEqual((await ask("L")).match(/Secret|News/g), ["News"]);
  assert.match(await ask("R 1"), /no message 1/);
  assert.match(await ask("K 2"), /Only N0CALL/);
  for (const line of ["S N0BBS Hi", "SB ALL Hi", "SR 2"]) {
    assert.match(await ask(line), /Guests cannot send/);
  }
}, { settings: { guests: "only" } });

plain("a caller with no callsign is a guest, whom chat and bridges turn away", async (rig) => {
  for (const [app, settings] of [[chat, {}], [bridge, { to: "1" }]] as const) {
    using _running = rig.station.addApp(app as typeof chat, {
      name: "x",
      settings: settings as object,
    });
    await rig.join().take(/^Guests cannot/);
  }
}, { settings: { app: "x" } });

plain("a client that ends its input still gets the answer, with CRLF", async (rig) => {
  rig.station.addApp(async (caller) => {
    const line = await caller.readLine();
    await rig.simulation.sleep(500);
    await caller.writeLine(`${caller.remote}: ${line}`);
    await caller.closed;
  }, { name: "x" });
  const client = rig.join();
  client.write("hi\n");
  client.leave();
  await client.dropped();
  assert.equal(client.got, "N0CALL: hi\r\n");
}, { settings: { app: "x", call: "N0CALL" } });

test("a terminal gets text and colours, and no other control", async (rig) => {
  rig.station.addApp(async (caller) => {
    const text = "\x1b[1;31mr\u00e9d\u00b0\x1b]0;title\x07\x1b\x1b[2J\u009b6n\x05.";
    for (const byte of new TextEncoder().encode(text)) await caller.write(Uint8Array.of(byte));
  }, { name: "node" });
  assert.equal(
    await rig.join().ask("N0CALL\r", /\./),
    "Callsign: \x1b[1;31mr\xc3\xa9d\xc2\xb0]0;title\x07[2J6n.",
  );
});

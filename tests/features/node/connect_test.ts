import assert from "node:assert/strict";
import { type Connection, isSent } from "@ax25/ax";
import { chat, echo, node } from "@ax25/ax/apps";
import { startDigipeater } from "../../../lib/features/digi/service.ts";
import { DIGI_DEFAULTS } from "../../../lib/features/digi/settings.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { townTest } from "./support.ts";

const HEAD = "HILL:N0NODE-1} ";
const whoIsIt = (caller: Connection) =>
  caller.writeLine(`${caller.remote} sysop=${caller.sysop} guest=${caller.guest}`);

townTest("a downlink inverts the SSID, follows its path, and ends both links", async (town) => {
  await town.hill();
  startDigipeater(await town.station("N0DIG", { uhf: {} }), DIGI_DEFAULTS);
  (await town.station("N0BBS", { uhf: {} })).addApp(whoIsIt, {
    accept: ({ via }) => via.join() === "N0DIG",
  });
  const user = await town.user("N0USER-2");
  assert.equal(await user.say("c uhf n0bbs"), `${HEAD}Busy from N0BBS`);
  await user.link.writeLine("C 2 N0BBS V N0DIG");
  assert.equal(await user.upTo(), `${HEAD}Connected to N0BBS\nN0USER-13 sysop=false guest=false\n`);
  assert.equal(await user.link.closed, "remote");
});

townTest("with S the user returns to the node, and one port needs no number", async (town) => {
  await town.hill({}, { vhf: {} });
  (await town.station("N0BBS", { vhf: {} })).addApp((caller) => caller.writeLine("Hi"));
  const user = await town.user("N0USER", "vhf", "N0NODE-1");
  await user.link.writeLine("C N0BBS S");
  assert.equal(
    await user.upTo(/Returned.*\n/),
    `${HEAD}Connected to N0BBS\nHi\n${HEAD}Returned to Node HILL:N0NODE-1\n`,
  );
  assert.equal(await user.say("C N0GONE"), `${HEAD}Failure with N0GONE`);
});

townTest("every refusal has a word at which connect scripts give up", async (town) => {
  await town.hill({}, { vhf: {}, uhf: { outgoing: "apps" }, rx: { transmit: false } });
  const user = await town.user();
  const lines = ["C", "C 1", "C 9 N0BBS", "C 1 TOOLONGCALL", "C 1 N0BBS V A B C D E F G H I"];
  for (const line of [...lines, "C NOWHERE", "C HILL", "C node", "C 2 N0BBS", "C 3 N0BBS", "X"]) {
    assert.match(await user.say(line), /^HILL:N0NODE-1\} (Invalid|Sorry|Failure with) ?/, line);
  }
});

townTest("the ports' rules say who calls out, and a guest never does", async (town) => {
  const hill = await town.hill({}, {
    vhf: {},
    uhf: { outgoing: "sysop" },
    hf: { gateway: false },
    wire: { sysop: true },
  });
  const sent = new Set<string>();
  hill.router.on(isSent, (_, port) => sent.add(port.name));
  const [user, guest] = [await town.local(hill.app), await town.local(hill.app, { guest: true })];
  assert.match(await user.say("C uhf N0BBS"), /Failure with N0BBS: .*outgoing setting is sysop/);
  assert.match(await user.say("C hf N0BBS"), /Failure with N0BBS: .*not a gateway/);
  assert.match(await user.say("C wire N0BBS"), /Sorry, port wire is for the sysop/);
  assert.match(await guest.say("C vhf N0BBS"), /Sorry, guests cannot call out/);
  for (const remote of ["a 1", "ADMIN"]) {
    const nameless = await town.local(hill.app, { remote });
    assert.match(await nameless.say("C vhf N0BBS"), /Sorry, you need a callsign/);
  }
  assert.deepEqual([...sent], []);

  (await town.station("N0BBS", { uhf: {} })).addApp(echo);
  const sysop = await town.local(hill.app, { sysop: true });
  assert.equal(await sysop.say("C uhf N0BBS"), `${HEAD}Connected to N0BBS`);
});

townTest("an app gets a guest as a guest, and the sysop only when asked", async (town) => {
  const hill = await town.hill();
  hill.addApp(whoIsIt, { name: "who", ssid: 5, alias: "WHOM" });
  hill.addApp(chat);
  const sysop = await town.local(hill.app, { sysop: true });
  for (const line of ["who s", "C WHOM S", "c n0node-5 stay"]) {
    assert.match(await sysop.say(line), /\} Connected to WHO\nN0USER sysop=false guest=false\n/);
  }
  assert.match(await sysop.say("C WHO SYSOP S"), /sysop=true/);
  const guest = await town.local(hill.app, { guest: true });
  assert.match(await guest.say("C WHO S"), /sysop=false guest=true/);
  assert.match(await guest.say("C WHO SYSOP"), /Sorry, you are not the sysop/);
  assert.match(await guest.say("CHAT"), /Guests cannot chat/);
});

townTest("the node opens no app that the user could not have called", async (town) => {
  const hill = await town.hill({}, { vhf: { apps: ["node", "picky", "elsewhere"] }, uhf: {} });
  hill.addApp(echo, { name: "hidden" });
  hill.addApp(echo, { name: "elsewhere", ports: ["uhf"] });
  hill.addApp(echo, { name: "picky", ssid: 9, accept: ({ remote }) => remote.call === "N0PAL" });
  const user = await town.user();
  assert.equal(await user.say("APPS"), `${HEAD}Apps\nPICKY N0NODE-9`);
  assert.match(await user.say("C HIDDEN"), /Sorry, no node or app/);
  assert.match(await user.say("ELSEWHERE"), /Invalid command/);
  assert.equal(await user.say("PICKY"), `${HEAD}Busy from PICKY`);
  assert.equal(await (await town.user("N0PAL")).say("PICKY"), `${HEAD}Connected to PICKY`);
  const telnet = await town.local(hill.app);
  assert.equal(await telnet.say("PICKY"), `${HEAD}Busy from PICKY`);
  assert.match(await telnet.say("ELSEWHERE"), /Invalid command/);
});

townTest("a slow reader holds the writer back, and a hang-up loses nothing", async (town) => {
  await town.hill();
  const data = payload(400_000, 1);
  let written = 0;
  (await town.station("N0BBS", { uhf: {} })).addApp(async (caller) => {
    for (; written < data.length; written += 1000) {
      await caller.write(data.subarray(written, written + 1000));
    }
  });
  const { link } = await town.user();
  await link.writeLine("C 2 N0BBS");
  await link.readLine();
  await town.sleep(900_000);
  assert(written > 32_000 && written < 250_000, `${written}`);
  assert.deepEqual(await readBytes(link), data);
});

townTest("what a user types ahead and then leaves behind is delivered", async (town) => {
  await town.hill({}, { vhf: {}, uhf: { paclen: 32, window: 1 } });
  const { promise: got, resolve } = Promise.withResolvers<Uint8Array>();
  (await town.station("N0BBS", { uhf: {} })).addApp((caller) => readBytes(caller).then(resolve));
  const { link } = await town.user();
  const data = payload(5000, 2);
  await link.writeLine("C 2 N0BBS");
  await link.write(data);
  await link.readLine();
  await link.close();
  assert.deepEqual(await got, data);
});

townTest("a call is given up when its user leaves", async (town) => {
  const hill = await town.hill();
  const calls: string[] = [];
  hill.router.on(isSent, ({ type }) => type.startsWith("SABM") && calls.push(type));
  const user = await town.local(hill.app);
  await user.link.writeLine("C 2 N0GONE");
  await town.sleep(500);
  await user.link.close();
  await town.sleep(300_000);
  assert.equal(calls.length, 1);
});

townTest("an empty line stops a call, and other typing waits for its outcome", async (town) => {
  const user = await town.local((await town.hill({ info: "Here" })).app);
  (await town.station("N0BBS", { uhf: {} })).addApp(echo);
  const type = async (...parts: string[]) => {
    for (const part of parts) await user.link.write(part).then(() => town.sleep(100));
  };
  await type("C 2 N0GONE\r", "\n", "\r\n");
  assert.equal(await user.line(), `${HEAD}Failure with N0GONE: cancelled`);
  await type("C 2 N0GONE\r", "\n", "IN", "FO\r");
  assert.equal(await user.upTo(/Here\n/), `${HEAD}Failure with N0GONE\n${HEAD}Here\n`);
  await type("C 2 N0BBS\r", "\n", "a\b", "\r");
  assert.equal(await user.upTo(/a.\n/), `${HEAD}Connected to N0BBS\na\b\n`);
});

townTest("a user who goes round in a loop is stopped", async (town) => {
  const hill = await town.hill({ peruser: 3 });
  hill.addApp(node, { name: "twin", settings: { peruser: 3 } });
  const user = await town.user();
  assert.match(await user.say("TWIN"), /Connected to TWIN$/);
  assert.match(await user.say("C NODE"), /Connected to NODE$/);
  assert.match(await user.say("TWIN"), /Busy from TWIN/);
});

townTest("a user who stays is told that the onward link was lost", async (town) => {
  await town.hill({}, { vhf: {} });
  const bbs = await town.station("N0BBS", { vhf: {} });
  bbs.addApp((caller) => caller.closed);
  const user = await town.user("N0USER", "vhf", "N0NODE-1");
  assert.equal(await user.say("c n0bbs s"), `${HEAD}Connected to N0BBS`);
  await bbs.ports.get("vhf")!.configure({ transmit: false });
  await user.link.writeLine("Anyone?");
  assert.match(await user.upTo(/Returned to Node/), /Failure with N0BBS\n.*Returned to Node/);
});

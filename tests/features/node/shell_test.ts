import assert from "node:assert/strict";
import { ConnectionError, isSent } from "@ax25/ax";
import { echo, node } from "@ax25/ax/apps";
import { joinConnections } from "../../../lib/ax25/connection/join.ts";
import { HeardList } from "../../../lib/features/heard/heard.ts";
import { tempFolder } from "../../support/temp.ts";
import { townTest } from "./support.ts";

const HEAD = "HILL:N0NODE-1} ";

townTest("the node speaks only when asked, and takes short commands in any case", async (town) => {
  await town.hill({ info: "On the hill.\n" }, { vhf: { description: "145.050 MHz" }, uhf: {} });
  const user = await town.user();
  await town.sleep(10_000);
  assert.equal(user.link.stats.received, 0);
  assert.equal(await user.say("\0\0i"), `${HEAD}On the hill.`);
  assert.equal(await user.say("p"), `${HEAD}Ports\n  1 vhf 145.050 MHz\n  2 uhf`);
  assert.equal(await user.say("n"), `${HEAD}Nodes`);
  assert.equal(await user.say("r"), `${HEAD}Routes`);
  assert.match(await user.say("?"), /\} CONNECT NODES .* BYE$/);
  assert.match(await user.say("? c"), /C port call/);
  assert.doesNotMatch(await user.say("h"), /reload|kill/);
  assert.match(await user.say("s"), /^Users +1 now, 1 in all\n.*^1 +[1-9].*^2 +0 /ms);
  await user.link.writeLine("b");
  assert.equal(await user.upTo(), "");
});

townTest("a port keeps its number when it is reopened, or is named by one", async (town) => {
  const hill = await town.hill({}, { vhf: {}, 2: {}, uhf: {} });
  await hill.removePort("vhf");
  await hill.addPort("hf", town.radio("hf"));
  await hill.addPort("vhf", town.radio("vhf"));
  const ports = await (await town.local(hill.app)).say("PORTS");
  assert.equal(ports, `${HEAD}Ports\n  1 vhf\n  2 2\n  3 uhf\n  4 hf`);
});

townTest("USERS and LINKS show who is joined to what", async (town) => {
  const hill = await town.hill();
  hill.addApp(echo);
  (await town.station("N0BBS", { uhf: {} })).addApp(echo);
  await (await town.user()).say("C 2 N0BBS");
  await (await town.local(hill.app, { remote: "N0PAL", guest: true })).say("ECHO");
  await (await town.local(hill.app, { remote: "N0HOPE" })).link.writeLine("C 2 N0GONE");
  const viewer = await town.local(hill.app, { remote: "N0LOOK" });
  assert.deepEqual((await viewer.say("U")).replace(/ [\d:]{11}| +/g, " ").split(/ *\n/).slice(1), [
    "1  Uplink 1(N0USER) <--> Downlink 2(N0USER-15 N0BBS)",
    "2  Host(telnet N0PAL guest) <--> App(echo)",
    "3  Host(telnet N0HOPE) <~~> Downlink 2(N0HOPE-15 N0GONE)",
    "4  Host(telnet N0LOOK)",
  ]);
  assert.match(await viewer.say("L"), /^N0USER +HILL +1 +in .*\nN0BBS +N0USER-15 +2 +out +128 /m);
  const [{ since: _, ...first }] = hill.sessions.views();
  assert.deepEqual(first, {
    ...{ id: 1, user: "N0USER", sysop: false, guest: false, state: "joined" },
    from: { type: "link", port: "vhf", local: "HILL", remote: "N0USER" },
    to: { type: "link", port: "uhf", local: "N0USER-15", remote: "N0BBS" },
  });
});

townTest("MHEARD shows what is saved and what was heard a moment ago", async (town) => {
  using folder = tempFolder();
  const hill = await town.station("N0NODE-1", { vhf: {}, uhf: {} }, { data: folder.path });
  const list = new HeardList(hill, 10, assert.ifError);
  const user = await town.local(hill.addApp(node, { settings: { idle: "0" } }));
  const old = await town.station("N0OLD", { uhf: {} });
  const again = await town.station("N0BACK", { vhf: {} });
  await Promise.all([old.sendUI("ID", "Hi"), again.sendUI("ID", "Hi")]);
  await town.sleep(3_600_000);
  await again.sendUI("ID", "Hi", { via: "N0DIG*" });
  await town.sleep(1900);
  assert.deepEqual(list.latest(5).map(({ call, frames }) => `${call} ${frames}`), [
    "N0BACK 2",
    "N0OLD 1",
  ]);
  assert.match(await user.say("MH 1"), /Heard List for Port 1\nN0BACK 00:00:00:0\d via N0DIG\*$/);
  assert.match(await user.say("MH"), /^N0BACK .* port 1 .*\nN0OLD +00:01:00:0\d port 2$/m);
  list.close();
});

townTest("where the station keeps no heard list, the node keeps one", async (town) => {
  await town.hill();
  assert.match(await (await town.user()).say("MH vhf"), /^N0USER 00:00:00:0\d$/m);
});

townTest(
  "a full node refuses calls, but neither the sysop's nor for guests' sake",
  async (town) => {
    const hill = await town.hill({ users: 2 });
    assert.match((await town.local(hill.app, { guest: true })).welcome, /Welcome/);
    assert.match((await town.local(hill.app, { guest: true })).welcome, /busy/);
    const user = await town.user();
    await assert.rejects(town.user("N0LATE"), ConnectionError);
    await user.link.close();
    await town.user("N0NEXT");
    assert.match((await town.local(hill.app, { sysop: true })).welcome, /Welcome/);
  },
);

townTest("a silent user is dropped from the command line, and not from an app", async (town) => {
  const hill = await town.hill({ idle: "1m" });
  hill.addApp(echo);
  const [silent, busy] = [await town.local(hill.app), await town.local(hill.app)];
  await busy.say("ECHO");
  assert.equal(await silent.upTo(), `${HEAD}Disconnected for being idle.\n`);
  await town.sleep(600_000);
  assert.equal(await busy.say("Still here"), "Still here");
});

townTest("a program that answers every answer is hung up on", async (town) => {
  await town.hill();
  const { link } = await town.user();
  await link.writeLine("What?");
  let answers = 0;
  for await (const _ of link.lines()) if (++answers < 100) link.writeLine("What?").catch(() => {});
  assert.equal(answers, 11);
});

townTest("two nodes that are joined face to face fall silent", async (town) => {
  const hill = await town.hill();
  const [one, other] = [await town.user("N0ONE"), await town.local(hill.app)];
  await one.link.writeLine("nonsense");
  joinConnections(one.link, other.link);
  let frames = 0;
  hill.router.on(isSent, ({ type }) => type === "I" && frames++);
  await town.sleep(120_000);
  assert.equal(frames, 1);
});

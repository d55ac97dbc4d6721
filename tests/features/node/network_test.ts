import assert from "node:assert/strict";
import { echo, node } from "@ax25/ax/apps";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { type Town, townTest } from "./support.ts";

const HEAD = "HILL:N0NODE-1} ";

/** HILL, and the node DALE on its second port, which trusts whoever calls it there by radio. */
async function twoNodes(town: Town) {
  const hill = await town.hill({}, { vhf: {}, link: { quality: 200 } });
  await town.sleep(700);
  const dale = await town.station("N0DALE", { link: { quality: 200, sysop: true }, hf: {} }, {
    alias: "DALE",
  });
  dale.addApp(node, { settings: { peruser: 2 } });
  dale.addApp(echo, { ssid: 7, alias: "ECHO", quality: 128 });
  await Promise.all([hill.netrom?.waitFor("ECHO"), dale.netrom?.waitFor("HILL")]);
  return hill;
}

townTest("NODES and ROUTES show the network as BPQ's do", async (town) => {
  await twoNodes(town);
  const user = await town.user();
  assert.equal(await user.say("N"), `${HEAD}Nodes\nDALE:N0DALE        ECHO:N0DALE-7`);
  assert.equal(await user.say("N e*"), `${HEAD}Nodes\nECHO:N0DALE-7`);
  assert.equal(await user.say("N echo"), `${HEAD}Routes to: ECHO:N0DALE-7\n> 100 6 2 N0DALE`);
  assert.equal(await user.say("N NOPE"), `${HEAD}Not found: NOPE`);
  assert.match(await user.say("R"), /\} Routes\n[ >] 2 N0DALE 200 2$/);
  assert.equal(await user.say("R 1"), `${HEAD}Routes`);
  assert.match(await user.say("S"), /^Nodes +2$/m);
});

townTest("a user crosses to a node with its own SSID, and on from there", async (town) => {
  await twoNodes(town);
  (await town.station("N0BBS", { hf: {} })).addApp(async (caller) => {
    await caller.writeLine(`${caller.remote}`);
    await echo(caller);
  });
  const user = await town.user("N0USER-3");
  assert.equal(await user.say("C dale"), `${HEAD}Connected to DALE:N0DALE`);
  assert.match(await user.say("U"), /^DALE:N0DALE\} .* Circuit\(HILL:N0NODE-1 N0USER-3\)$/s);
  await user.link.writeLine("C 2 N0BBS");
  assert.equal(await user.upTo(/-12\n/), "DALE:N0DALE} Connected to N0BBS\nN0USER-12\n");
  const data = payload(20_000, 3);
  await user.link.write(data);
  assert.deepEqual(await readBytes(user.link, data.length), data);
});

townTest("the sysop is a plain user at the next node, and a guest stays home", async (town) => {
  const { app } = await twoNodes(town);
  const sysop = await town.local(app, { sysop: true });
  await sysop.say("C DALE");
  assert.match(await sysop.say("RELOAD"), /^DALE:N0DALE\} Only the sysop/);
  assert.match(await (await town.local(app, { guest: true })).say("C DALE"), /guests cannot/);
});

townTest("a service number leads to an app, and a loop of nodes ends", async (town) => {
  const { app } = await twoNodes(town);
  const user = await town.local(app);
  assert.match(await user.say("C DALE 99"), /Busy from DALE:N0DALE$/);
  assert.match(await user.say("C DALE 99999"), /Invalid service/);
  await user.say("C DALE 7");
  assert.equal(await user.say("N"), "N");

  const looper = await town.local(app, { remote: "N0LOOP" });
  await looper.link.writeLine("C DALE\nC HILL\nC DALE\nC HILL\nC DALE");
  assert.match(await looper.upTo(/Busy.*/), /^(.*Connected to .*\n){4}.*Busy from DALE:N0DALE$/);
});

townTest("the sysop edits routes, and hidden nodes show only when asked for", async (town) => {
  const sysop = await town.local((await twoNodes(town)).app, { sysop: true });
  const edits = ["ADDROUTE 2 N0FAR 90 V N0DIG", "ADDNODE #far:N0FAR-2 link N0FAR", "SENDNODES 2"];
  for (const line of edits) assert.equal(await sysop.say(line), `${HEAD}Ok`);
  assert.match(await sysop.say("R"), /2 N0FAR +90 +1! via N0DIG/);
  assert.doesNotMatch(await sysop.say("N"), /FAR/);
  assert.match(await sysop.say("N *"), /#FAR:N0FAR-2/);
  assert.match(await sysop.say("N #FAR"), /90 \d 2 N0FAR !$/);
  assert.match(await sysop.say("ADDROUTE 1 N0FAR"), /give it a quality/);
  assert.match(await sysop.say("ADDNODE TOOLONG:N0FAR 2"), /not an alias/);
  assert.equal(await sysop.say("DELNODE #FAR"), `${HEAD}Ok`);
  assert.equal(await sysop.say("DELROUTE 2 N0FAR"), `${HEAD}Ok`);
  assert.equal(await sysop.say("DELROUTE 2 N0FAR"), `${HEAD}Not found`);
  assert.doesNotMatch(await sysop.say("N *") + await sysop.say("R"), /FAR/);
});

townTest("a long list of nodes is cut, and says so", async (town) => {
  const hill = await twoNodes(town);
  for (let i = 0; i < 600; i++) {
    hill.netrom?.addRoute({ call: `N${i}X`, port: "link", neighbour: "N0DALE" });
  }
  assert.match(await (await town.local(hill.app)).say("N"), /\nand 102 more\. .*$/);
});

import assert from "node:assert/strict";
import { Address, Station } from "@ax25/ax";
import { echo, node } from "@ax25/ax/apps";
import { answerTo, sysopKey } from "../../../lib/features/node/challenge.ts";
import { Reloader } from "../../../lib/station/services.ts";
import { PASSWORD, townTest, type User } from "./support.ts";

const KEY = sysopKey(PASSWORD, Address.parse("N0NODE-1"));

async function answer(user: User) {
  const [, challenge] = /ax sysop N0NODE-1 (\w{12})$/.exec(await user.say("SYSOP")) ?? [];
  return `SYSOP ${answerTo(challenge, KEY)}`;
}

townTest("the right answer makes a sysop, and is of no use to a listener", async (town) => {
  const hill = await town.hill({ password: PASSWORD });
  let air = "";
  hill.router.on(() => true, (frame) => air += `${frame}`);
  const [user, listener] = [await town.user(), await town.user("N0EAR")];
  assert.match(await user.say("KILL N0EAR"), /Only the sysop/);
  const overheard = await answer(user);
  assert.match(await user.say(overheard.toLowerCase()), /\} Ok$/);
  assert.match(await listener.say(overheard), /ask first/);
  await answer(listener);
  const before = town.clock.now();
  await listener.link.writeLine(overheard);
  assert.match(await listener.line(), /wrong/);
  assert(town.clock.now() - before >= 5000);
  assert.match(await user.say("KILL N0EAR"), /\} Ok$/);
  assert.equal(await listener.link.closed, "remote");
  assert.match(air, /SYSOP/);
  assert.doesNotMatch(air, /horse/);
  assert.match(town.log.join("\n"), /N0USER on vhf is now the sysop.*N0EAR.*wrong.*kill N0EAR/s);
});

townTest("a challenge is good for one try, within five minutes", async (town) => {
  const user = await town.local((await town.hill({ password: PASSWORD })).app);
  const spent = await answer(user);
  assert.match(await user.say("SYSOP ééééééé"), /wrong/);
  assert.match(await user.say(spent), /ask first/);
  const late = await answer(user);
  await town.sleep(300_000);
  assert.match(await user.say(late), /ask first/);
});

townTest("guessing is slow, however many callsigns the guesser takes", async (town) => {
  const { app } = await town.hill({ password: PASSWORD });
  const guess = async (user: User) => (await answer(user), user.say("SYSOP 000000000000"));
  const crowd = await Promise.all(
    [..."ABCDEFGH"].map((x) => town.local(app, { remote: `N0${x}` })),
  );
  const replies = await Promise.all(crowd.map(guess));
  assert.equal(replies.filter((reply) => /wrong/.test(reply)).length, 6);
  assert.equal(replies.filter((reply) => /too many/.test(reply)).length, 2);
  await town.sleep(60_000);
  await guess(crowd[0]);
  await guess(crowd[0]);
  assert.equal(await crowd[0].link.closed, "remote");
});

townTest("there is no challenge for a guest, or once the password has gone", async (town) => {
  const hill = await town.hill({ password: PASSWORD });
  assert.match(await (await town.local(hill.app, { guest: true })).say("SYSOP"), /guest cannot/);
  const user = await town.user();
  const right = await answer(user);
  hill.app.close();
  hill.addApp(node);
  assert.match(await user.say(right), /no password/);
});

townTest("a trusted port needs no password, and KILL ends both links", async (town) => {
  const hill = await town.hill({}, { vhf: {}, wire: { sysop: true } });
  const bbs = await town.station("N0BBS", { vhf: {} });
  bbs.addApp(echo);
  const [user, sysop] = [await town.user(), await town.user("N0BOSS", "wire")];
  await user.say("C 1 N0BBS");
  assert.match(await sysop.say("KILL 9"), /Not found/);
  assert.match(await sysop.say("KILL 1"), /\} Ok$/);
  await town.sleep(30_000);
  assert.deepEqual([user.link.state, bbs.connections], ["closed", []]);
  assert.doesNotMatch(await sysop.say("U"), /N0USER/);

  assert.match(await sysop.say("SENDNODES"), /NET\/ROM is off/);
  assert.match(await sysop.say("RELOAD"), /only ax serve/);
  const outcomes = [true, false];
  hill.services.add(new Reloader(() => Promise.resolve(outcomes.shift() === true)));
  assert.match(await sysop.say("RELOAD"), /\} Ok$/);
  assert.match(await sysop.say("RELOAD"), /old settings go on/);
});

Deno.test("a short password is an error that does not repeat it", async () => {
  await using station = await Station.open({ call: "N0NODE" });
  assert.throws(() => station.addApp(node, { settings: { password: "hunter2" } }), {
    message: "password: a sysop's password has at least 12 characters",
  });
});

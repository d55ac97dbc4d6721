import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import type { RunningApp } from "@ax25/ax";
import { mailbox } from "@ax25/ax/apps";
import { Simulation } from "../../support/simulation.ts";
import { tempFolder } from "../../support/temp.ts";
import { quietStation, Visit, visit } from "../../support/visit.ts";

async function login(app: RunningApp, call: string, sysop = false) {
  const guest = visit(app, call, sysop);
  return Object.assign(guest, { greeting: await guest.upTo(/>\n/) });
}

Deno.test("mail is sent, listed, read, answered and killed, and outlasts the station", async () => {
  using folder = tempFolder();
  const data = `${folder.path}/new/data`;
  {
    await using station = await quietStation(data);
    const alice = await login(station.addApp(mailbox), "N0CALL-7");
    assert.match(await alice.ask("sp n1call-3\nLunch\nNoon?\n\nCafé\n/ex"), /Message 1 saved\.$/);
  }
  await using station = await quietStation(data);
  const app = station.addApp(mailbox);
  const [alice, bob] = [await login(app, "N0CALL"), await login(app, "N1CALL-9")];
  assert.match(bob.greeting, /You have 1 new message\./);
  assert.match(await bob.ask("LM"), /^ +1 PN +13 N1CALL N0CALL [\d-]{10} Lunch$/m);
  assert.match(
    await bob.ask("r 1"),
    /From: N0CALL\n.*Subject: Lunch\nLines: 3\n\nNoon\?\n\nCafé$/s,
  );
  assert.match(await alice.ask("l"), / 1 PY /);
  assert.match(await bob.ask("sr 1\nYes\x1a"), /Message 2 saved/);
  assert.match(await alice.ask("read 2"), /Subject: Re: Lunch\nLines: 1\n\nYes$/);
  assert.equal(await alice.ask("k 2"), "Message 2 killed.");
  assert.match(await alice.ask("s n1call Again\n/EX"), /Message 3 saved/);
  assert.equal(await alice.ask("b"), "");
  assert.equal(alice.link.state, "closed");
});

Deno.test("a NUL in a message does not cut it short", async () => {
  await using station = await quietStation();
  const alice = await login(station.addApp(mailbox), "N0CALL");
  await alice.ask("s N0CALL Lun\0ch\nNoon?\n\0Or one?\n/EX");
  assert.match(await alice.ask("r 1"), /Subject: Lunch\nLines: 2\n\nNoon\?\nOr one\?$/);
});

Deno.test("private mail is shown to nobody else, not even the sysop", async () => {
  await using station = await quietStation();
  const app = station.addApp(mailbox);
  const alice = await login(app, "N0CALL");
  await alice.ask("s N1CALL secret\nsecret\n/EX");
  await alice.ask("sb n2call News\nfor all\n/EX");
  const [other, sysop] = [await login(app, "N2CALL"), await login(app, "N0BBS", true)];
  for (const guest of [other, sysop]) {
    assert.equal(await guest.ask("r 1"), "There is no message 1 for you.");
    assert.match(await guest.ask("sr 1"), /^There is no message 1 for you\.\n/);
    for (const command of ["l", "lm", "lb"]) {
      assert.doesNotMatch(await guest.ask(command), /secret/);
    }
    assert.match(await guest.ask("r 2"), /for all/);
  }
  assert.equal(await other.ask("k 1"), "There is no message 1 for you.");
  assert.equal(await other.ask("k 2"), "Only N0CALL or the sysop may kill message 2.");
  assert.equal(await sysop.ask("k 2"), "Message 2 killed.");
  assert.match(await (await login(app, "N1CALL")).ask("r 1"), /secret/);
});

Deno.test("mail carries no control bytes, and SQL in it stays text", async () => {
  await using station = await quietStation();
  const guest = await login(station.addApp(mailbox), "N0CALL");
  await guest.ask("s all\n\x1b[2J'); DROP TABLE messages;\na\x07\x00\tb\u009b\u202ec\n/EX");
  assert.match(
    await guest.ask("r 1"),
    /\(bulletin\).*: \[2J'\); DROP TABLE messages;\nLines: 1\n\na bc$/s,
  );
});

Deno.test("quotas refuse mail, and text that is refused is not taken for commands", async () => {
  await using station = await quietStation();
  const app = station.addApp(mailbox, { settings: { size: 10, quota: 1, messages: 2 } });
  const [a, twin, b, c] = await Promise.all(
    ["N0A", "N0A-1", "N0B", "N0C"].map((call) => login(app, call)),
  );
  assert.match(await a.ask("s N0B x\n0123456789\nbye\n/EX"), /Not saved. It has 15 bytes/);
  assert.match(await a.ask("s N0B x\n/abort"), /Not saved\.$/);
  assert.match(await a.ask("s N0B @ N0FAR"), /does not forward/);
  await twin.ask("s N0B begun", /ABORT/);
  assert.match(await a.ask("s N0B x\n012345678\n/EX"), /Message 1 saved/);
  assert.match(await twin.ask("/EX"), /Not saved. You have reached your quota of 1 message;/);
  assert.match(await a.ask("s N0B"), /^You have reached your quota/);
  await c.ask("s N0B cut off\nhalf", /ABORT/);
  await c.link.close();
  await c.served;
  assert.match(await b.ask("s N0A x\n/EX"), /Message 2 saved/);
  assert.match(await (await login(app, "N0D")).ask("s N0A"), /mailbox is full/);
});

Deno.test("the text of a refused message is ignored, whatever the refusal", async () => {
  await using station = await quietStation();
  const app = station.addApp(mailbox, { settings: { quota: 1 } });
  const user = await login(app, "N0CALL");
  await user.ask("SP N1CALL Keep\nme\n/EX");
  const refused = [
    ...["SP N1CALL", "s N1CALL Hi", "SB NEWS", "SR 1", "send N1CALL", "po news", "rep 1"],
    ...[
      "SP N1CALL @ N0FAR",
      "SP N1CALL@N0FAR",
      "SP",
      "SB TOOLONGTOPIC",
      "SR 9",
      "SR x",
      "ST 12345",
    ],
  ];
  for (const command of refused) {
    for (const end of ["/EX", " /abort", "the end\x1a"]) {
      const answer = await user.ask(`${command}\nSubject\nK 1\n\nB\n${end}`);
      assert.match(answer, /^.+\nAny text is ignored\. Type \/EX /, command);
      await user.upTo(/Not saved\.\nde N0BBS>\n/);
      assert.match(await user.ask("L"), /Keep/, command);
    }
  }
});

Deno.test("a person who goes on with commands after a refusal is told the way out", async () => {
  await using station = await quietStation();
  const user = await login(station.addApp(mailbox), "N0CALL");
  assert.match(await user.ask("SP N0CALL @ N0FAR"), /does not forward/);
  assert.match(await user.ask("K 1"), /^Ignored, as text of the refused message/);
  const rest = await user.ask(`${"L\n".repeat(50)}SB ALL Text\n/EX`, /Not saved\.\nde N0BBS>\n/);
  assert.deepEqual([rest.match(/Ignored/g)?.length, rest.match(/>/g)?.length], [2, 2]);
  assert.equal(await user.ask("L"), "No messages.");
});

Deno.test("a list command ends a refused message, unless it was typed ahead", async () => {
  await using station = await quietStation();
  const user = await login(station.addApp(mailbox), "N0CALL");
  await user.ask("SP N0CALL @ N0FAR");
  assert.equal(await user.ask("L"), "No messages.");
  await user.ask("SP N0CALL @ N0FAR\nL");
  assert.match(await user.upTo(/>\n/), /^Ignored/);
});

Deno.test("a message that cannot be committed is not acknowledged", async () => {
  using folder = tempFolder();
  await using station = await quietStation(folder.path);
  const guest = await login(station.addApp(mailbox), "N0CALL");
  using other = new DatabaseSync(folder.file("mailbox.db"));
  other.exec("BEGIN IMMEDIATE");
  assert.match(await guest.ask("s N1CALL x\n/EX"), /Not saved. The mailbox cannot store mail now/);
  assert.match(station.log(), /mailbox.db is locked/);
  other.exec("ROLLBACK");
  assert.match(await guest.ask("s N1CALL x\n/EX"), /Message 1 saved/);
});

Deno.test("a long list comes newest first, as much as is asked for", async () => {
  await using station = await quietStation();
  const guest = await login(station.addApp(mailbox, { settings: { quota: 200 } }), "N0CALL");
  for (let i = 0; i < 120; i++) await guest.ask("sb test x\n/EX");
  const numbers = async (command: string) =>
    (await guest.ask(command)).match(/^ +\d+/gm)?.map(Number);
  assert.equal((await numbers("l"))?.length, 20);
  assert.deepEqual(await numbers("lb 999"), Array.from({ length: 120 }, (_, i) => 120 - i));
});

Deno.test("one listing is short whatever its count, and says how to go on", async () => {
  await using station = await quietStation();
  const guest = await login(station.addApp(mailbox, { settings: { quota: 500 } }), "N0CALL");
  for (let i = 0; i < 500; i++) await guest.ask(`sb test ${"€".repeat(80)}\n/EX`);
  const numbers: number[] = [];
  for (let command: string | undefined = "LB 999999"; command;) {
    const page = await guest.ask(command);
    assert(new TextEncoder().encode(page).length < 17_000);
    numbers.push(...page.match(/^ +\d+/gm)!.map(Number));
    command = /^There are more: type (.*)/m.exec(page)?.[1];
  }
  assert.deepEqual(numbers, Array.from({ length: 500 }, (_, i) => 500 - i));
});

Deno.test("mail crosses a lossy channel, and expires if it is to", () => {
  const sim = new Simulation({ loss: 0.15, seed: 3 });
  return sim.run(async () => {
    (await sim.station("N0BBS")).addApp(mailbox, { settings: { keep: "2h" } });
    const user = await sim.station("N0CALL");
    const call = async (command: string) => {
      await using link = await user.connect("N0BBS");
      const guest = new Visit(link);
      await guest.upTo(/>\n/);
      return await guest.ask(command);
    };
    assert.match(await call(`s N0CALL x\n${"text\n".repeat(200)}/EX`), /saved/);
    assert.match(await call("r 1"), /Lines: 200\n(\ntext){200}$/);
    await sim.sleep(2 * 3_600_000);
    assert.equal(await call("l"), "No messages.");
  });
});

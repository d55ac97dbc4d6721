import assert from "node:assert/strict";
import type { RunningApp } from "@ax25/ax";
import { chat } from "@ax25/ax/apps";
import { quietStation, visit } from "../../support/visit.ts";

async function enter(app: RunningApp, call: string) {
  const { link, served } = visit(app, call);
  while (!(await link.readLine())?.startsWith("*** In"));
  const ask = async (line: string) => (await link.writeLine(line), link.readLine());
  return Object.assign(link, { ask, served });
}

Deno.test("what is said stays in its room, and carries no control bytes", async () => {
  await using station = await quietStation();
  const app = station.addApp(chat);
  const [a, b, c] = [await enter(app, "N0A"), await enter(app, "N0B-1"), await enter(app, "N0C")];
  assert.equal(await c.ask("/J DX"), "*** In dx: N0C");
  for (const line of ["N0B-1 joined main.", "N0C joined main.", "N0C left main."]) {
    assert.equal(await a.readLine(), `*** ${line}`);
  }
  await b.writeLine("who \x1b[31mis\x07 there");
  assert.equal(await a.readLine(), "<N0B-1> who [31mis there");
  assert.equal(await c.ask("/rooms"), "*** Rooms: main (2), dx (1)");
  await c.writeLine("/msg n0a ps\x1bst");
  assert.equal(await a.readLine(), "*N0C* psst");
  assert.equal(await c.ask("/msg n0z hi"), "*** N0Z is not here.");
  assert.equal(await c.ask("/nope"), 'Unknown command "/nope". Type /? for help.');
  assert.match(await c.ask("/join a*b") ?? "", /room's name.* Usage: \/join <room>/);
  assert.equal(await c.ask("/q"), undefined);
  b.abort();
  assert.equal(await a.readLine(), "*** N0B-1 left main.");
  await c.served;
  assert.equal(await a.ask("/rooms"), "*** Rooms: main (1)");
});

Deno.test("a line is refused if its copies would fill the channel for long", async () => {
  await using station = await quietStation();
  const app = station.addApp(chat);
  for (let i = 0; i < 63; i++) await enter(app, `N${i}X`);
  const [listener, talker] = [await enter(app, "N0B"), await enter(app, "N0A")];
  await listener.readLine();
  assert.equal(
    await talker.ask("x".repeat(4000)),
    "*** Not sent: for 64 listeners, that line is 2982 bytes too long.",
  );
  await talker.writeLine("y".repeat(1018));
  assert.equal(await listener.readLine(), `<N0A> ${"y".repeat(1018)}`);
});

Deno.test("a listener that does not read holds up nobody, and is told what it missed", async () => {
  await using station = await quietStation();
  const app = station.addApp(chat);
  const [talker, keen, slow] = [
    await enter(app, "N0A"),
    await enter(app, "N0B"),
    await enter(app, "N0C"),
  ];
  await keen.readLine();
  const LINES = 5000;
  for (let i = 0; i < LINES; i++) {
    await talker.writeLine(`${i}`.padEnd(100, "."));
    assert.match(await keen.readLine() ?? "", new RegExp(`^<N0A> ${i}\\.`));
  }
  let [heard, line] = [0, ""];
  while ((line = await slow.readLine() ?? "").startsWith("<N0A>")) heard++;
  assert(heard < 600, `${heard} lines were kept`);
  assert.equal(
    line?.replace(/(?<=\d),/g, ""),
    `*** You fell behind, and missed ${LINES - heard} lines.`,
  );
  await talker.writeLine("back");
  assert.equal(await slow.readLine(), "<N0A> back");
});

import assert from "node:assert/strict";
import * as shipped from "@ax25/ax/apps";
import { loadApp, SHIPPED_APPS } from "../../../lib/features/apps/catalogue.ts";
import { payload } from "../../support/payload.ts";
import { readBytes, Simulation } from "../../support/simulation.ts";
import { tempFolder } from "../../support/temp.ts";
import { quietStation, visit } from "../../support/visit.ts";

Deno.test("the catalogue holds the exported apps, with no setting that a station file takes", async () => {
  const exported: Record<string, unknown> = shipped;
  for (const [name, { load, settings }] of Object.entries(SHIPPED_APPS)) {
    assert.equal(await load(), exported[name]);
    assert.equal((await loadApp(name)).name, name);
    for (const key of ["use", "name", "call", "ssid", "ports"]) assert(!(key in settings));
  }
});

Deno.test("echo returns every byte, discard none, and info lists them", () => {
  const sim = new Simulation({ bitrate: 9600 });
  return sim.run(async () => {
    const [host, user] = [await sim.station("N0BBS"), await sim.station("N0CALL")];
    for (const name of ["info", "echo", "discard"]) host.addApp(await loadApp(name));
    const [bytes, echo] = [payload(2000, 1), await user.connect("N0BBS-1")];
    await echo.write(bytes);
    assert.deepEqual(await readBytes(echo, bytes.length), bytes);
    const discard = await user.connect("N0BBS-2");
    await discard.write(payload(100_000, 2));
    await discard.close();
    assert.equal(discard.stats.received, 0);
    assert.deepEqual(await Array.fromAsync((await user.connect("N0BBS")).lines()), [
      ...["This is N0BBS.", "N0BBS     info", "N0BBS-1   echo", "N0BBS-2   discard"],
    ]);
  });
});

Deno.test("paths in settings start from the base folder, and info reads its file each time", async () => {
  using folder = tempFolder();
  await using station = await quietStation();
  const info = await loadApp("info", folder.path);
  assert.throws(() => station.addApp(info, { settings: { file: "news" } }), /news: no such file/);
  folder.file("news", "old");
  const app = station.addApp(info, { settings: { file: "news" } });
  folder.file("news", "one\r\ntwo\n");
  assert.equal(await visit(app).upTo(), "one\ntwo\n");
  const exec = station.addApp(await loadApp("exec", folder.path), { settings: { command: "ls" } });
  assert.equal(await visit(exec).upTo(), "news\n");
});

Deno.test("a script anywhere can import the library, and is loaded anew once changed", async () => {
  using folder = tempFolder();
  await using station = await quietStation();
  const script = (word: string) =>
    `import { Application } from "@ax25/ax";
     export default class extends Application { onStartup(c) { return c.writeLine("${word}"); } }`;
  const path = folder.file("my #1 app.ts", script("one"));
  const first = await loadApp("./my #1 app.ts", folder.path);
  assert.equal(await loadApp(path), first);
  assert.equal(await visit(station.addApp(first)).upTo(/\n/), "one\n");
  Deno.utimeSync(folder.file("my #1 app.ts", script("two")), 1, 1);
  assert.equal(await visit(station.addApp(await loadApp(path))).upTo(/\n/), "two\n");
});

Deno.test("an app that cannot be loaded gets one line that says why", async () => {
  using folder = tempFolder();
  folder.file("none.ts", "export const app = 1;");
  folder.file("number.ts", "export default 1;");
  folder.file("syntax.ts", "const a = 1;\nexport default (a b) => {");
  folder.file("throws.ts", "\n\nthrow new Error('one\\ntwo');");
  const cases = {
    mialbox: /no app is named "mialbox"; did you mean "mailbox"\?/,
    constructor: /no app is named/,
    none: /did you mean ".\/none.ts"/,
    "gone.ts": /gone.ts: no such file/,
    "./": /not a file/,
    "none.ts": /has no default export/,
    "number.ts": /is no app/,
    "syntax.ts": /SyntaxError.*\(syntax.ts:2:19\)$/,
    "throws.ts": /one \(throws.ts:3:7\)$/,
  };
  for (const [use, pattern] of Object.entries(cases)) {
    await assert.rejects(loadApp(use, folder.path), { name: "UsageError", message: pattern });
    await assert.rejects(loadApp(use, folder.path), { message: /^.*$/ });
  }
});

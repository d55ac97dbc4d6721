import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { kissHub } from "../support/visit.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const SHOUT = `import type { Connection } from "@ax25/ax";
export default async function (caller: Connection) {
  for await (const line of caller.lines()) {
    if (line === "stray") setTimeout(() => { throw new Error("forgotten"); });
    await new Promise((resolve) => setTimeout(resolve, 20));
    await caller.writeLine(line.toUpperCase());
  }
}`;

Deno.test("ax serve runs a script from flags, and hangs up politely on SIGTERM", async () => {
  using folder = tempFolder();
  await using hub = await kissHub();
  folder.file("shout.ts", SHOUT);
  const flags = ["--call", "N0BBS", "--app", "info", "--app", "./shout.ts", "--log", "ax.log"];
  await using serve = startAx(["serve", hub.url, ...flags, "--data", "d"], { cwd: folder.path });
  await serve.shows(/shout answers as N0BBS-1 on/);
  await using user = await Station.open({ call: "N0CALL", ports: { hub: hub.url } });
  const link = await user.connect("N0BBS-1");
  await link.writeLine("stray\nstill up");
  assert.deepEqual([await link.readLine(), await link.readLine()], ["STRAY", "STILL UP"]);
  await serve.shows(/nothing caught an error: forgotten/);
  serve.kill("SIGTERM");
  assert.deepEqual([await link.closed, await serve.exited, serve.stdout], ["remote", 0, ""]);
  assert.match(Deno.readTextFileSync(folder.file("ax.log")), /N0CALL connected.*we hung up/s);

  const heard = (...args: string[]) => ax(["heard", "--data", folder.file("d"), ...args]);
  const [text, json, none] = await Promise.all([heard(), heard("-f", "json"), heard("uhf")]);
  assert.match(text.stdout, /^CALL +PORT +LAST HEARD +FRAMES +VIA\nN0CALL +127\S+ +\S+Z +\d+\n$/);
  assert.deepEqual(jsonLines(json.stdout).map(({ call, via }) => [call, via]), [["N0CALL", []]]);
  assert.deepEqual([none.code, none.stdout], [0, ""]);
  assert.match(none.stderr, /nothing has been heard on uhf/);
});

Deno.test("SIGHUP reloads the station file, and a bad one leaves the old settings", async () => {
  using folder = tempFolder();
  await using hub = await kissHub();
  const write = (rest: string) => folder.file("s.yaml", `ports: { vhf: "${hub.url}" }\n${rest}`);
  await using serve = startAx(["serve", "--config", write("call: N0BBS\napps: [echo]")]);
  await serve.shows(/echo answers as N0BBS on vhf/);
  await using user = await Station.open({ call: "N0CALL", ports: { hub: hub.url } });
  const link = await user.connect("N0BBS");
  const reloads: [string, RegExp][] = [
    ["call: N0BBS\naps: [chat]", /not reloaded.*s.yaml:3: aps: .*did you mean "apps"/],
    ["call: N1BBS\napps: [echo]", /not reloaded.*a change of call needs a restart/],
    ["call: N0BBS\napps: [echo, { use: info, text: Hi }]", /reloaded: started app info/],
  ];
  for (const [text, outcome] of reloads) {
    write(text);
    serve.kill("SIGHUP");
    await serve.shows(outcome);
    await link.writeLine("ping");
    assert.equal(await link.readLine(), "ping");
  }
  assert.equal(await (await user.connect("N0BBS-1")).readLine(), "Hi");
});

Deno.test("--stdio answers all of a file of input, with no port and no callsign", async () => {
  using folder = tempFolder();
  const args = ["serve", "--stdio", "--app", folder.file("shout.ts", SHOUT)];
  const { code, stdout } = await ax(args, { input: "one\r\ntwo\nthree" });
  assert.deepEqual([code, stdout], [0, "ONE\nTWO\nTHREE\n"]);
});

Deno.test("ax serve says in one line what it lacks", async () => {
  const cases: [string[], number, RegExp][] = [
    [[], 2, /no port: give one/],
    [["/dev/absent", "--app", "echo"], 2, /without a callsign/],
    [["/dev/absent", "--call", "N0CALL"], 1, /cannot open \/dev\/absent/],
    [["--stdio"], 2, /needs an app/],
    [["--stdio", "--app", "mialbox"], 2, /did you mean "mailbox"/],
  ];
  await Promise.all(cases.map(async ([args, status, message]) => {
    const { code, stderr } = await ax(["serve", ...args]);
    assert.match(stderr, message);
    assert.deepEqual([code, stderr.split("\n").length], [status, 2]);
  }));
});

Deno.test("the trial of an app that throws ends with status 1", async () => {
  using folder = tempFolder();
  const app = folder.file("typo.ts", "export default (caller) => caller.writeline('Hi');");
  const { code, stderr } = await ax(["serve", "--stdio", "--app", app], { input: "" });
  assert.deepEqual([code, /writeline is not a function/.test(stderr)], [1, true], stderr);
});

Deno.test("a flood of errors that nothing catches is no flood of lines", async () => {
  using folder = tempFolder();
  const script = folder.file(
    "flood.ts",
    `export default async function (caller) {
    for (let count = 0; count < 5000; count++) Promise.reject(new Error("number " + count));
    await caller.readLine();
  }`,
  );
  await using serve = startAx(["serve", "--stdio", "--call", "N0CALL", "--app", script]);
  await serve.shows(/number 9 \(more are left out/);
  await serve.write("bye\n");
  await serve.exited;
  assert.equal(serve.stderr.match(/nothing caught an error/g)?.length, 10);
});

import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { kissHub } from "../support/visit.ts";
import { startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL, Tmux } from "../support/tmux.ts";
import { until } from "../support/until.ts";

const POLITE = `export default async function (caller) {
  for await (const line of caller.lines()) await caller.writeLine(line);
}`;
/** Blocks the thread as an endless loop does, but leaves the processor to the other tests. */
const BLOCK = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)";
const KILLED = 128 + 9;

/** A station with the script `wild` between two that behave, and a user who can call them. */
async function site(wild: string) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const hub = stack.use(await kissHub());
  const apps = Object.entries({ first: POLITE, wild, last: POLITE })
    .flatMap(([name, code]) => ["--app", folder.file(`${name}.ts`, code)]);
  const log = folder.file("ax.log");
  const serve = stack.use(startAx(["serve", hub.url, "--call", "N0BBS", "--log", log, ...apps]));
  await serve.shows(/last answers as N0BBS-2/);
  const user = stack.use(await Station.open({ call: "N0CALL", ports: { hub: hub.url } }));
  return {
    serve,
    user,
    log: () => Deno.readTextFileSync(log),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

/** Each of these freezes the station when it hears a UI frame. */
const onFrame = (code: string) =>
  `import { hasDest } from "@ax25/ax";
export default {
  start({ station }) {
    station.router.on(hasDest("GO"), async () => { ${code} });
    return { serve() {} };
  },
};`;

const FREEZES: [string, Deno.Signal][] = [
  [BLOCK, "SIGTERM"],
  [`await new Promise((resolve) => setTimeout(resolve, 5)); ${BLOCK}`, "SIGINT"],
  [`setTimeout(() => ${BLOCK})`, "SIGTERM"],
  ["for (;;) await null", "SIGINT"],
];

Deno.test("the log names the app that freezes the station, and a signal stops it", async () => {
  await Promise.all(FREEZES.map(async ([code, signal]) => {
    await using station = await site(onFrame(code));
    await station.user.sendUI("GO", "now");
    await station.serve.shows(/app wild has frozen the station/);
    station.serve.kill(signal);
    assert.equal(await station.serve.exited, KILLED);
    assert.match(station.log(), /Z app wild has frozen the station.*\n.*stopping at once.*\n$/);
  }));
});

Deno.test("a signal that comes before the freeze is noticed still stops the station", async () => {
  await using station = await site(onFrame(`console.error("looping"); ${BLOCK}`));
  await station.user.sendUI("GO", "now");
  await station.serve.shows(/looping/);
  station.serve.kill("SIGTERM");
  assert.equal(await station.serve.exited, KILLED);
  assert.match(station.log(), /app wild has frozen/);
});

Deno.test("a station that comes back from a freeze says so, and stops politely", async () => {
  using folder = tempFolder();
  const gate = folder.file("gate");
  await using station = await site(
    onFrame(
      `while (!existsSync("${gate}")) ${BLOCK.replace(/\)$/, ", 20)")}`,
    ) + 'import { existsSync } from "node:fs";',
  );
  await station.user.sendUI("GO", "now");
  await station.serve.shows(/app wild has frozen/);
  folder.file("gate", "");
  await station.serve.shows(/the station is running again/);
  const link = await station.user.connect("N0BBS");
  station.serve.kill("SIGTERM");
  assert.deepEqual([await link.closed, await station.serve.exited], ["remote", 0]);
});

Deno.test("an app that reads on after the hang-up delays nobody, and is ended", async () => {
  await using station = await site(`export default async function (caller) {
    for (;;) await caller.readLine();
  }`);
  await (await station.user.connect("N0BBS-1")).close();
  await using other = await station.user.connect("N0BBS");
  await other.writeLine("ping");
  assert.equal(await other.readLine(), "ping");
  await station.serve.shows(/wild: serving N0CALL failed: .* has ended: stop reading/);
  assert.doesNotMatch(station.log(), /frozen/);
});

Deno.test("a script that a reload brings is watched from its first line", async () => {
  using folder = tempFolder();
  await using hub = await kissHub();
  const write = (apps: string) =>
    folder.file("s.yaml", `call: N0BBS\nports: { vhf: "${hub.url}" }\napps: [${apps}]`);
  await using serve = startAx(["serve", "--config", write("echo")]);
  await serve.shows(/echo answers/);
  folder.file("wild.ts", BLOCK);
  write("echo, ./wild.ts");
  serve.kill("SIGHUP");
  await serve.shows(/a script \(wild\) has frozen the station/);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, KILLED);
});

testWith({ programs: ["tmux"] }, "Ctrl-C stops an app that loops under --stdio", async () => {
  using folder = tempFolder();
  const script = folder.file(
    "game.ts",
    `export default async function (caller) {
    await caller.writeLine("Ready");
    await caller.readLine();
    for (;;);
  }`,
  );
  const serve = `${AX_IN_SHELL} serve --stdio --call N0CALL --data ${folder.path} --app ${script}`;
  await using terminal = await Tmux.start(`${serve}; stty -a`, { columns: 160 });
  await terminal.shows(/Ready/);
  await terminal.enter("go");
  await terminal.shows(/app game has frozen/);
  await terminal.press("C-c");
  await terminal.shows(/stopping at once.* icanon .* echo .*exit 0/s);
});

Deno.test("a second signal still ends a sound station that has a script", async () => {
  await using station = await site(`export default {
    start: () => ({ serve() {}, stop: () => (console.error("lingering"), new Promise(() => {})) }),
  };`);
  let hasEnded = false;
  station.serve.exited.then(() => hasEnded = true);
  station.serve.kill("SIGTERM");
  await station.serve.shows(/lingering/);
  // Each thread stops listening in its own time.
  await until(() => (station.serve.kill("SIGTERM"), hasEnded));
  assert.equal(await station.serve.exited, 128 + 15);
});

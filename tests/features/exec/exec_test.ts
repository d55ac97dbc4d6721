import assert from "node:assert/strict";
import { exec } from "@ax25/ax/apps";
import { run } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { payload } from "../../support/payload.ts";
import { readBytes, Simulation } from "../../support/simulation.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";
import { quietStation, visit } from "../../support/visit.ts";

const sh = (script: string) => ({ settings: { command: ["sh", "-c", script] } });

async function isRunning(pid: string) {
  return /^\s*[^Z\s]/.test((await run("ps", ["-o", "stat=", "-p", pid])).stdout);
}

Deno.test("a program gets lines that end in LF, and its own end in CR", async () => {
  await using station = await quietStation();
  const { link } = visit(
    station.addApp(exec, sh(`head -n 3 | tr '\\n' '|'; printf 'a\\nb\\r\\n\\n'`)),
  );
  await link.write("one\rtwx\bo\r\n$(three)\n");
  assert.equal(new TextDecoder().decode(await readBytes(link)), "one|two|$(three)|a\rb\r\r");
});

Deno.test("raw passes every byte, and all that came before a hang-up", async () => {
  using folder = tempFolder();
  await using station = await quietStation();
  const settings = { command: ["tee", "copy"], raw: true, cwd: folder.path };
  const { link, served } = visit(station.addApp(exec, { settings }));
  const bytes = payload(300_000, 1);
  assert.deepEqual(
    (await Promise.all([readBytes(link, bytes.length), link.write(bytes)]))[0],
    bytes,
  );
  await link.write(bytes.subarray(0, 20_000));
  await link.close();
  await served;
  assert.equal(Deno.statSync(folder.file("copy")).size, 320_000);
});

Deno.test("the caller is in the arguments and the environment, with no shell between", async () => {
  await using station = await quietStation();
  const command = ["printf", "%s|", "{remote}", "u={user}.{ssid}", "{local} {port}", "$HOME; {x}"];
  const app = station.addApp(exec, { settings: { command } });
  assert.equal(await visit(app, "N0CALL-7").upTo(), "N0CALL-7|u=n0call.7|N0BBS test|$HOME; {x}|");
  assert.equal(await visit(app, "--help").upTo(), "This service is not open to you.\n");
  const env = station.addApp(exec, { settings: { command: "env", env: { LEVEL: 3 } } });
  const own = (await visit(env, "N0CALL-7", true).upTo()).trim().split("\n")
    .filter((line) => !/^(PATH|HOME|LANG|LC_ALL|TZ|TMPDIR)=/.test(line));
  assert.equal(
    own.sort().join(" "),
    "AX_CALLSIGN=N0CALL AX_GUEST=0 AX_LOCAL=N0BBS AX_PORT=test AX_REMOTE=N0CALL-7 AX_SSID=7 AX_SYSOP=1 AX_USER=n0call LEVEL=3",
  );
});

Deno.test("the first rule that fits a caller picks its program", async () => {
  await using station = await quietStation();
  const rules = [
    { from: "N0CALL-0", command: ["echo", "exact"] },
    { from: ["n0call", "W1*"], command: ["echo", "friend"] },
    { from: "N0GOOD" },
    { from: "N0*", deny: true },
  ];
  const app = station.addApp(exec, { settings: { rules, command: ["echo", "usual"] } });
  const answers = ["N0CALL", "N0CALL-2", "W1AW", "N0GOOD", "K0X", "N0BAD"].map((call) =>
    visit(app, call).upTo()
  );
  assert.equal(
    (await Promise.all(answers)).join(""),
    "exact\nfriend\nfriend\nusual\nusual\nThis service is not open to you.\n",
  );
});

Deno.test("a caller that no rule lets in is refused on the air", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    const rules = [{ from: "N1CALL", command: "cat" }];
    (await sim.station("N0BBS")).addApp(exec, { settings: { rules } });
    await assert.rejects((await sim.station("N0CALL")).connect("N0BBS"), /refused/);
  });
});

const STUBBORN = `trap '' TERM HUP; sleep 600 & a=$!; timeout 600 sleep 600 & echo $$ $a $!`;
const ENDINGS = {
  "the link ends": "; wait",
  "the program ends": "",
  "the station closes": "; wait",
};
for (const [ending, tail] of Object.entries(ENDINGS)) {
  testWith(
    { programs: ["ps", "timeout"] },
    `no child or grandchild is left when ${ending}`,
    async () => {
      await using station = await quietStation();
      const { link, served } = visit(station.addApp(exec, sh(STUBBORN + tail)));
      const pids = (await link.readLine() ?? "").split(" ");
      assert.equal(pids.length, 3);
      if (tail) assert(await isRunning(pids[1]));
      if (ending === "the link ends") link.abort();
      await (ending === "the station closes" ? station.close() : served);
      for (const pid of pids) {
        await until(async () => !await isRunning(pid), `the end of ${pid}`, 20);
      }
    },
  );
}

Deno.test("a flood waits for its caller, and callers beyond the limit are turned away", async () => {
  await using station = await quietStation();
  const app = station.addApp(exec, { settings: { command: "yes", users: 1 } });
  const { link, served } = visit(app);
  await until(() => link.stats.received >= 32_768);
  assert.equal(await visit(app).upTo(), "Busy; try again later.\n");
  assert.equal(station.log(), "exec: refused N0CALL: the limit is reached (users: 1)");
  assert(link.stats.received < 40_000);
  link.abort();
  await served;
});

Deno.test("standard error goes to the log, up to a cap, with the exit status", async () => {
  await using station = await quietStation();
  const guest = visit(station.addApp(exec, sh("seq 5000 >&2; exit 3")));
  assert.equal(await guest.upTo(), "");
  const log = station.log().split("\n").map((line) => line.replace("exec: sh for N0CALL: ", ""));
  assert.deepEqual(log.slice(19), ["20", "the rest is not logged", "ended with status 3"]);
});

Deno.test("settings that cannot work are refused at the start", async () => {
  await using station = await quietStation();
  const refused = (settings: object, error: RegExp) =>
    assert.throws(() => station.addApp(exec, { settings }), error);
  refused({}, /needs a command/);
  refused({ comand: "cat" }, /comand: unknown setting; did you mean "command"/);
  refused({ command: "ls -l" }, /there is no shell/);
  refused({ command: "./missing" }, /cannot run ".\/missing"/);
  refused({ command: "cat", cwd: "/no/such" }, /is not a folder/);
  refused({ rules: [{ from: "*" }] }, /rules.0: give it either/);
});

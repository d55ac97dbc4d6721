import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { HI_LINE } from "../analysis/capture/support.ts";
import { kissHub } from "../support/visit.ts";
import { AX, run, Running } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const XROUTER = `NODECALL=N0BBS
INTERFACE=1
TYPE=ASYNC
PROTOCOL=KISS
COM=/dev/ttyUSB0
ENDINTERFACE
PORT=1
INTERFACENUM=1
ENDPORT
`;

const withUmask = (
  umask: string,
  args: string[],
) => ["-c", `umask ${umask}; exec "$@"`, "sh", Deno.execPath(), ...AX, ...args];

function modesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return new Map(names.map((name) => [name, statSync(`${folder}/${name}`).mode & 0o777]));
}

Deno.test("all that ax creates obeys the umask", async () => {
  using inputs = tempFolder();
  using made = tempFolder();
  await using hub = await kissHub();
  const options = { cwd: made.path, env: { XDG_DATA_HOME: made.file("home") } };
  const station = inputs.file(
    "s.yaml",
    `
call: N0BBS
data: ${made.file("data")}
log: ${made.file("logs/ax.log")}
ports: { vhf: { url: "${hub.url}", quality: 100 } }
apps: [{ use: info, text: Hi }, mailbox]
`,
  );
  await using serve = new Running("sh", withUmask("027", ["serve", "--config", station]), options);
  await serve.shows(/mailbox answers/);
  const capture = inputs.file("capture.txt", `${HI_LINE}\n`);
  const commands = [
    ["connect", hub.url, "N0BBS", "--call", "N0CALL", "--wait", "--log", "session.log"],
    ["monitor", `file:${capture}`, "--write", "capture.pcapng"],
    ["decode", capture, "--report", "report.html"],
    ["config", "import", inputs.file("XROUTER.CFG", XROUTER), "--output", "new.yaml"],
  ];
  for (const args of commands) {
    const { code, stderr } = await run("sh", withUmask("027", args), options);
    assert.equal(code, 0, stderr);
  }
  const modes = modesIn(made.path);
  assert.deepEqual([...modes].filter(([, mode]) => mode & 0o027), []);
  const shared = [
    "logs/ax.log",
    "data/mailbox.db-wal",
    "session.log",
    "capture.pcapng",
    "report.html",
  ];
  for (const name of shared) assert.equal(modes.get(name), 0o640, name);
  const socket = [...modes.keys()].find((name) => name.endsWith(".sock")) ?? "";
  assert.deepEqual([modes.get("new.yaml"), modes.get(socket)], [0o600, 0o600]);
});

Deno.test("a log that exists keeps its mode", async () => {
  using folder = tempFolder();
  const log = folder.file("ax.log", "");
  Deno.chmodSync(log, 0o600);
  const port = `file:${folder.file("capture.txt", `${HI_LINE}\n`)}`;
  await run("sh", withUmask("000", ["serve", port, "--log", log]));
  assert.match(Deno.readTextFileSync(log), /has ended/);
  assert.equal(modesIn(folder.path).get("ax.log"), 0o600);
});

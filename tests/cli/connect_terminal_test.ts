import assert from "node:assert/strict";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { all, type Connection, isIFrame, isReceived } from "../../lib/mod.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL, Tmux } from "../support/tmux.ts";
import { until } from "../support/until.ts";
import { startPeer } from "./connect_peer.ts";

const OPENING = ["ax: calling N0BBS", "ax: connected to N0BBS; ~? lists the escapes"];
const COLUMNS = 50;

interface Session {
  terminal: Tmux;
  caller: Connection;
  peer: Awaited<ReturnType<typeof startPeer>>;
}

/** A test of `ax connect` in a real terminal, which starts once the prompt `cmd> ` has shown. */
function atTerminal(name: string, body: (session: Session) => Promise<void>) {
  testWith({ programs: ["tmux"] }, name, async () => {
    await using peer = await startPeer("&t1=500ms&retries=255");
    const line = `${AX_IN_SHELL} connect '${peer.url}' N0BBS --call N0CALL`;
    await using terminal = await Tmux.start(line, { columns: COLUMNS });
    const caller = await peer.caller();
    await caller.write("cmd> ");
    await terminal.shows([...OPENING, "cmd>"]);
    await body({ terminal, caller, peer });
  });
}

testWith({ programs: ["tmux"] }, "closing the terminal hangs up", async () => {
  await using peer = await startPeer();
  {
    await using terminal = await Tmux.start(
      `${AX_IN_SHELL} connect '${peer.url}' N0BBS --call N0CALL`,
    );
    await terminal.shows(OPENING);
  }
  await until(() => peer.sent.includes("DISC"));
});

atTerminal("arriving text does not trample a long line", async ({ terminal, caller }) => {
  const typed = "0123456789".repeat(6);
  const rows = [`cmd> ${typed.slice(0, 45)}`, typed.slice(45)];
  await terminal.type(typed);
  await terminal.press("Left", "Left");
  await terminal.shows([...OPENING, ...rows]);
  await caller.write("\rNew mail\rcmd> ");
  await terminal.shows([...OPENING, "cmd>", "New mail", ...rows]);
  await terminal.enter("東");
  assert.equal(await caller.readLine(), `${typed.slice(0, -2)}東89`);
});

atTerminal("a line that just fills its row takes one row", async ({ terminal, caller }) => {
  const full = `cmd> ${"x".repeat(COLUMNS - 5)}`;
  await terminal.enter(full.slice(5));
  await caller.readLine();
  await caller.write(full);
  await terminal.type("typed");
  await terminal.shows([...OPENING, full, full, "typed"]);
  await caller.write("\rnext\r");
  await terminal.shows([...OPENING, full, full, "next", "typed"]);
});

atTerminal("lines are edited and recalled, and may hold Ctrl-Z", async ({ terminal, caller }) => {
  await terminal.enter("read 12");
  await terminal.press("Up", "BSpace", "3", "Enter", "C-z", "Enter", "C-d");
  assert.deepEqual(await Array.fromAsync(caller.lines()), ["read 12", "read 13", "\x1a"]);
  await terminal.shows([...OPENING, "cmd> read 12", "read 13", "^Z", "ax: disconnected", "exit 0"]);
});

atTerminal("colours reach the terminal, and clearing does not", async ({ terminal, caller }) => {
  await caller.write("\x1b[2J\x1b[H\x1b[31mred");
  await caller.close();
  await terminal.shows([...OPENING, "cmd> red", "ax: N0BBS hung up", "exit 0"]);
  // tmux writes a change of colour on either side of a line end.
  assert((await terminal.text("-e")).replaceAll("\n", "").includes("\x1b[31mred\x1b[39max: "));
});

atTerminal("escapes give help and status, and are not sent", async ({ terminal, caller }) => {
  for (const line of ["~?", "~status", "~stats", "~send /absent", "~~home", "~."]) {
    await terminal.enter(line);
  }
  assert.deepEqual(await readBytes(caller), toBytes("~home\r"));
  await terminal.shows(/exit 0/);
  const text = await terminal.text("-J");
  assert.match(text, /~binary FILE[^]*5 B received[^]*modulo 128/);
  assert.match(text, /~stats is not an escape[^]*cannot read \/absent: no such file/);
});

atTerminal("files are sent in turn, and the log can be stopped", async ({ terminal, caller }) => {
  using folder = tempFolder();
  const [text, log] = [folder.file("my note", "one\r\ntwo"), folder.file("log")];
  const binary = folder.file("binary", payload(3000));
  const lines = [`~log ${log}`, `~send ${text}`, "~log", `~binary ${binary}`, "end", "~."];
  for (const line of lines) await terminal.enter(line);
  const expected = [toBytes("one\rtwo\r"), payload(3000), toBytes("end\r")];
  assert.deepEqual(await readBytes(caller), concat(expected));
  assert.equal(Deno.readTextFileSync(log), "one\ntwo\n");
});

atTerminal("a long transfer shows progress until it is over", async ({ terminal, peer }) => {
  using folder = tempFolder();
  peer.silence();
  await terminal.enter(`~binary ${folder.file("binary", payload(5000))}`);
  await terminal.type("typed");
  await terminal.shows(/\ntyped\nsent 0 B, 5.0 kB to go$/);
  peer.silence(false);
  await terminal.shows(/\ntyped$/);
  assert.doesNotMatch(await terminal.text(), /to go/);
});

atTerminal("a link reset is told, and the session goes on", async ({ terminal, peer }) => {
  const heard: (string | undefined)[] = [];
  peer.station.router.on(all(isReceived, isIFrame), ({ text }) => heard.push(text));
  await terminal.type("still ");
  await peer.reset();
  await terminal.shows(/ax: the link to N0BBS was reset, so data may have\sbeen lost\nstill$/);
  await terminal.enter("here");
  await until(() => heard.includes("still here\r"));
});

atTerminal("Ctrl-C drops a line that was half typed", async ({ terminal, caller }) => {
  await terminal.press("h", "i", "C-c");
  assert.deepEqual(await readBytes(caller), new Uint8Array());
  await terminal.shows([...OPENING, "cmd>", "ax: interrupted", "exit 1"]);
});

atTerminal("Ctrl-C ends a hang-up that waits for delivery", async ({ terminal, peer }) => {
  peer.silence();
  await terminal.enter("unheard");
  await terminal.enter("~.");
  await terminal.shows(/hanging up once all is delivered/);
  await terminal.press("C-c");
  await terminal.shows(/ax: interrupted\nexit 1$/);
  await until(() => peer.sent.includes("DISC"));
  await terminal.type("echo is back");
  await terminal.shows(/echo is back/);
});

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { testWith } from "../../support/needs.ts";
import { until } from "../../support/until.ts";
import { startPeer } from "../connect_peer.ts";
import { startConsole, TMUX } from "./at_console.ts";

testWith(TMUX, "a session at the console, on a port of its own", async ({ step }) => {
  await using peer = await startPeer("&t1=500ms&retries=255");
  const args = [peer.url, "--call", "N0CALL", "--answer", "--colours", "sent=#010203"];
  await using session = await startConsole(args);
  const { terminal, folder } = session;
  const file = (pattern: RegExp) =>
    Deno.readTextFileSync(
      folder.file(readdirSync(folder.path).find((name) => pattern.test(name))!),
    );

  await terminal.enter("conect N0BBS");
  await terminal.shows(/"conect" is not a command, and was not sent; did you mean "connect"/);
  await terminal.enter("c N0NONE");
  await terminal.shows(/calling…/);
  await terminal.enter("disconnect");
  await terminal.shows(/stopped calling/);
  await terminal.enter("c N0BBS");
  const first = await peer.caller();

  await step("lines pass both ways, with history, and are captured", async () => {
    await terminal.shows(/N0CALL → N0BBS on .* connected/);
    await terminal.press("F5");
    await terminal.shows(/REC ax-n0bbs-/);
    await first.write("cmd> ");
    await terminal.shows(/^cmd>$/m);
    await terminal.enter("/EX");
    await terminal.press("Up", "!", "Enter");
    await terminal.enter("~~. é😀");
    await terminal.paste("a\tb\nc\n");
    for (const line of ["/EX", "/EX!", "~. é😀", "a\tb", "c"]) {
      assert.equal(await first.readLine(), line);
    }
    await terminal.shows(/^cmd> \/EX\n\/EX!$/m);
    assert((await terminal.text("-e")).includes("\x1b[38;2;1;2;3m/EX"));
    await terminal.press("F5");
    await terminal.shows(/captured to/);
    assert.equal(file(/^ax-n0bbs/), "cmd> /EX\n/EX!\n~. é😀\na\tb\nc\n");
  });

  await step("text from the air stays text", async () => {
    const before = await terminal.variables("pane_title", "alternate_on");
    const text = "A\x1b]2;title\x07\x1b[?1049l\x1b[2J\x1b[H\x9b\u202eB\x1b[31m red";
    await first.writeLine(text);
    await peer.station.sendUI("CQ", text);
    await terminal.shows(/^AB red$/m);
    await terminal.press("M-u");
    await terminal.shows(/N0BBS > CQ: AB red$/m);
    await terminal.press("M-m");
    await terminal.shows(/A<0x1b>\]2;title<0x07>/);
    assert.deepEqual(await terminal.variables("pane_title", "alternate_on"), before);
  });

  await step(
    "a second tab has its own callsign, and the first shows that it has news",
    async () => {
      await terminal.type("new\rcall N0CALL-2\rc N0BBS\r");
      await until(() => peer.station.connections.length === 2);
      const second = peer.station.connections[1];
      assert.equal(`${second.remote}`, "N0CALL-2");
      await terminal.shows(/connected to N0BBS/);
      await second.writeLine("for the second");
      await first.writeLine("for the first");
      await terminal.shows(/^ 1 N0BBS\* 2 N0BBS [^]*^for the second$/m);
      await terminal.press("M-l");
      await terminal.shows(/N0CALL > N0BBS .* connected.*\n N0CALL-2 > N0BBS .* connected/);
      await terminal.press("M-2", "F8");
      assert.equal(await second.closed, "remote");
      await terminal.shows(/\*\*\* disconnected/);
      await terminal.press("F7");
      await terminal.shows(/^for the first$/m);
    },
  );

  await step("what is being read stays put while more arrives, and none is lost", async () => {
    const lines = (from: number) => Array.from({ length: 100 }, (_, i) => `line ${from + i}.`);
    await terminal.press("F2");
    await first.writeLine(lines(1).join("\n"));
    await terminal.shows(/^line 82\.[^]*^line 100\.$/m);
    await terminal.press("PPage");
    await terminal.shows(/^line 82\.\n.* 18 more below/m);
    await first.writeLine(lines(101).join("\n"));
    await terminal.shows(/^line 82\.\n.* 118 more below/m);
    await terminal.resize(100, 30);
    await terminal.shows(/^line 58\.[^]*^line 82\.\n.* 118 more below/m);
    await terminal.press("End");
    await terminal.shows(/^line 200\.$/m);
  });

  await step("the screen follows the terminal's size, however small", async () => {
    await first.writeLine("word ".repeat(12));
    await terminal.resize(40, 12);
    await terminal.shows(/^(word ){7}word\n(word ){3}word\n.*\n.*\n F1 Help .* F10 Quit$/m);
    await terminal.resize(10, 3);
    await terminal.shows(/^Too small$/m);
    await terminal.resize(80, 24);
    await terminal.shows(/^ 1 N0BBS +Unproto .* Ports\n(.*\n){22} F1 Help/m);
  });

  await step("unproto text goes where it is told to", async () => {
    const heard: string[] = [];
    using _watch = peer.station.router.on(
      ({ type }) => type === "UI",
      (frame) => heard.push(`${frame}`),
    );
    await terminal.enter("~to TEST via WIDE1-1");
    await terminal.enter("Hello all");
    await until(() => heard.includes("N0CALL>TEST,WIDE1-1:Hello all"));
    await terminal.shows(/N0CALL > TEST via WIDE1-1: Hello all/);
  });

  await step("the monitor's filters apply to what has gone by, and to its capture", async () => {
    await terminal.press("M-m");
    await terminal.enter("filter typ UI");
    await terminal.shows(/bad filter at column 1/);
    await terminal.enter("filter type DISC,UI");
    await terminal.shows(/Monitor type DISC,UI[^]* DISC /);
    await terminal.press("F4", "Down", "Down", "Space", "Enter");
    await terminal.shows(/without control(?![^]*( DISC |Monitor these))[^]*Hello all/);
    await terminal.enter("log frames.jsonl");
    await terminal.shows(/REC frames.jsonl/);
    await first.writeLine("not wanted");
    await first.flush();
    await peer.station.sendUI("ID", "wanted");
    await terminal.shows(/: wanted/);
    assert.equal(JSON.parse(file(/^frames/)).text, "wanted");
    await terminal.press("F3", "Space", "Enter");
    await terminal.shows(/without \S+, control(?![^]*wanted)/);
  });

  await step("help and the views open, by key and by mouse", async () => {
    await terminal.press("F1");
    await terminal.shows(/Help[^]*F3, F4/);
    await terminal.press("Space");
    await terminal.shows(/answer \[CALL\|off\]/);
    await terminal.press("Enter");
    await terminal.type("\x1b[<0;49;1M\x1b[<0;49;1m");
    await terminal.shows(/Station +Port .*\n N0BBS /);
  });

  await step("a caller gets a tab, and quitting asks first and then hangs up", async () => {
    const caller = await peer.station.connect("N0CALL", { call: "N0HAM" });
    await terminal.shows(/N0HAM has connected, in tab 2/);
    await terminal.press("F10");
    await terminal.shows(/2 connections would end/);
    await terminal.press("F10");
    assert.deepEqual([await caller.closed, await first.closed], ["remote", "remote"]);
    await session.restored(0);
  });
});

testWith(TMUX, "sim: needs no set-up, and leaves nothing in the data folder", async () => {
  await using session = await startConsole(["sim:?bitrate=96000&txdelay=10ms"]);
  await session.terminal.shows(/This channel is simulated[^]*c N0BBS/);
  await session.terminal.enter("c N0BBS");
  await session.terminal.shows(/Hello N0CALL, this is the mailbox/);
  await session.terminal.press("C-c", "C-c");
  await session.restored(0);
  assert(!readdirSync(session.folder.path).includes("ax"));
});

testWith(TMUX, "closing the terminal hangs up", async () => {
  await using peer = await startPeer();
  {
    await using session = await startConsole([peer.url, "--call", "N0CALL"]);
    await session.terminal.enter("c N0BBS");
    await session.terminal.shows(/connected to N0BBS/);
  }
  assert.equal(await (await peer.caller()).closed, "remote");
});

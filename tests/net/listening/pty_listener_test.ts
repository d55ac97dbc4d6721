import assert from "node:assert/strict";
import fs from "node:fs";
import { systemClock } from "../../../lib/base/clock.ts";
import type { Client } from "../../../lib/net/listening/client.ts";
import { listenPty } from "../../../lib/net/listening/pty_listener.ts";
import { run, Running } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";

const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const text = (text: string) => new TextEncoder().encode(text);

function ptyTest(name: string, body: (path: string) => Promise<void>) {
  Deno.test(name, { ignore: Deno.build.os !== "linux" }, async () => {
    using folder = tempFolder();
    await body(folder.file("tnc"));
  });
}

async function listen(path: string) {
  const [clients, heard]: [Client[], number[]] = [[], []];
  const listener = await listenPty(path, async (client) => {
    clients.push(client);
    for await (const chunk of client.chunks()) heard.push(...chunk);
  }, { clock: systemClock, log: () => {} });
  const client = (index: number) => until(() => clients[index]).then(() => clients[index]);
  return { ...listener, clients, client, heard };
}

ptyTest("programs open a pty one after another, and every byte passes", async (path) => {
  await using pty = await listen(path);
  assert.equal(fs.statSync(path).mode & 0o777, 0o600);
  assert.equal(pty.clients.length, 0);
  for (let round = 0; round < 3; round++) {
    await using program = new Running("sh", ["-c", 'exec cat <>"$0" >&0', path]);
    const client = await pty.client(round);
    // More than the kernel holds, so that writes have to wait.
    for (let count = 0; count < 400; count++) client.send(EVERY_BYTE);
    await until(() => pty.heard.length === 400 * 256);
    assert(pty.heard.splice(0).every((byte, index) => byte === index % 256));
    program.kill();
    await until(() => client.signal.aborted);
  }
  assert.equal(pty.clients.length, 3);
});

ptyTest("what a program writes just before it leaves is not lost", async (path) => {
  await using pty = await listen(path);
  for (const word of ["one", "two"]) await run("sh", ["-c", `printf ${word} >"$0"`, path]);
  await until(() => String.fromCharCode(...pty.heard) === "onetwo");
});

ptyTest("what one program left unread does not reach the next", async (path) => {
  await using pty = await listen(path);
  await using deaf = new Running("sh", ["-c", 'exec sleep 600 <"$0"', path]);
  const first = await pty.client(0);
  first.send(text("stale".repeat(40_000)));
  deaf.kill();
  await until(() => first.signal.aborted);
  await using reader = new Running("cat", [path]);
  (await pty.client(1)).send(text("fresh"));
  await reader.shows(/fresh/);
  assert.equal(reader.stdout.slice(0, 20), "fresh");
});

ptyTest("a program that turns echo on does not send our own output back", async (path) => {
  await using pty = await listen(path);
  const script = 'exec 3<>"$0"; stty sane <&3; echo set; head -c 5 <&3; printf end >&3';
  await using program = new Running("sh", ["-c", script, path]);
  await program.shows(/set/);
  (await pty.client(0)).send(text("heard"));
  await until(() => pty.heard.length >= 3);
  assert.equal(String.fromCharCode(...pty.heard), "end");
});

ptyTest("the link goes with the listener, even while a program has it open", async (path) => {
  const pty = await listen(path);
  await using reader = new Running("cat", [path]);
  await pty.client(0);
  await pty.close();
  await reader.exited;
  assert.equal(fs.lstatSync(path, { throwIfNoEntry: false }), undefined);
});

ptyTest("only a link that a dead pty left behind is replaced", async (path) => {
  fs.writeFileSync(path, "precious");
  await assert.rejects(listen(path), /cannot listen on pty:.*: something else has that name/);
  fs.symlinkSync(path, `${path}-link`);
  await assert.rejects(listen(`${path}-link`), /something else has that name/);
  await assert.rejects(listen(`${path}-none/tnc`), /no such file or folder/);
  assert.equal(fs.readFileSync(`${path}-link`, "utf8"), "precious");

  fs.unlinkSync(path);
  fs.symlinkSync("/dev/pts/999999", path);
  const pty = await listen(path);
  await assert.rejects(listen(path), /another program has a pseudo-terminal there/);
  fs.unlinkSync(path);
  fs.writeFileSync(path, "another's");
  await pty.close();
  assert.equal(fs.readFileSync(path, "utf8"), "another's");
});

import assert from "node:assert/strict";
import { hashPassword } from "../../lib/servers/common/passwords.ts";
import { ax, ROOT, startAx } from "../support/command.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

Deno.test("ax serve runs the host interfaces behind the common access control", async () => {
  using folder = tempFolder();
  const yaml = `call: N0AX\nports: { a: "loop:" }\nlogins: { pat: ${await hashPassword(
    "s3cret",
  )} }`;
  await using serve = startAx([
    ...["serve", "--config", folder.file("ax.yaml", yaml), "--rhp", "0?login=always"],
    ...["--telnet", "0?allow=192.0.2.0/24", "--plain", "0?app=echo&raw", "--tnc2", "0"],
  ]);
  await serve.shows(/N0AX is on/);
  const at = (name: string) => new RegExp(`${name}: listening on (\\S+)`).exec(serve.stderr)![1];

  using outsider = await Socket.to(at("telnet"));
  await outsider.ended;
  assert.equal(outsider.text, "");
  await serve.shows(/not on the allow list/);

  using echoed = await Socket.to(at("plain"));
  await echoed.writeHex("00ff0d0a0a");
  await echoed.gets("00ff0d0a0a");

  using tnc = await Socket.to(at("tnc2"));
  await tnc.write("c switch\r");
  await until(() => tnc.text.includes("the station runs no node"));

  const [socket, codes] = [new WebSocket(`ws://${at("rhp")}/rhp`), [] as number[]];
  socket.onmessage = ({ data }) => codes.push(JSON.parse(data).errCode);
  await new Promise((resolve) => socket.onopen = resolve);
  const open = { type: "socket", pfam: "ax25", mode: "dgram", padding: "x".repeat(300) };
  for (const pass of ["guess", "s3cret"]) {
    socket.send(JSON.stringify({ type: "auth", user: "pat", pass }));
    socket.send(JSON.stringify(open));
  }
  await until(() => codes.length === 4);
  assert.deepEqual(codes, [14, 14, 0, 0]);
  socket.close(1000);
  assert((await new Promise<CloseEvent>((resolve) => socket.onclose = resolve)).wasClean);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, 0);
});

Deno.test("a listener's own copy of an app that could not start is tried again", async () => {
  using folder = tempFolder();
  const damaged = folder.file("mailbox.db", "This is no database. ".repeat(100));
  const yaml = `call: N0AX\ndata: .\nports: { a: "loop:" }\nlisten: { plain: "0?app=mailbox" }`;
  await using serve = startAx(["serve", "--config", folder.file("ax.yaml", yaml)]);
  await serve.shows(/N0AX is on/);
  const [, address] = /plain: listening on (\S+)/.exec(serve.stderr)!;
  using first = await Socket.to(address);
  await first.ended;
  await serve.shows(/dropped .*mailbox\.db/);
  Deno.removeSync(damaged);
  using second = await Socket.to(address);
  await Promise.race([second.ended, until(() => second.length > 0)]);
  assert.match(second.text, /this is the mailbox/);
});

Deno.test("a listener's app must exist", async () => {
  const { code, stderr } = await ax(["serve", "loop:", "--call", "N0AX", "--plain", "0?app=ecko"]);
  assert.equal(code, 2);
  assert.match(stderr, /no app is named "ecko"; did you mean "?echo/);
});

Deno.test("the station files in the telnet manual pass the check", async () => {
  using folder = tempFolder();
  const examples = [
    ...Deno.readTextFileSync(`${ROOT}docs/telnet.md`).matchAll(/```yaml\n(.*?)```/gs),
  ];
  assert.equal(examples.length, 3);
  await Promise.all(examples.map(async ([, yaml], at) => {
    const { code, stderr } = await ax(["config", "check", folder.file(`${at}.yaml`, yaml)]);
    assert.equal(code, 0, stderr);
  }));
});

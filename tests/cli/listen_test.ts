import assert from "node:assert/strict";
import { parseSettings } from "../../lib/config/settings.ts";
import { matchesHash } from "../../lib/servers/common/passwords.ts";
import { HI, kissAddress, serveOnModem } from "../servers/serving.ts";
import { ax, startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL, Tmux } from "../support/tmux.ts";
import { modem, plugIn, SOCAT } from "../support/tnc.ts";
import { until } from "../support/until.ts";

const HASH = `scrypt.14.${"a".repeat(22)}.${"b".repeat(43)}`;
const parse = (listen: unknown, logins?: unknown) =>
  parseSettings({ ports: { vhf: "tcp://127.0.0.1:1" }, listen, logins }, "/station");

Deno.test("a listener is an address with a query, a map, or a list of either", () => {
  const map = { address: "0.0.0.0:1", allow: ["10.0.0.0/8", "::1"], clients: 2, ports: ["vhf"] };
  const query = "0.0.0.0:1?allow=10.0.0.0/8&allow=::1&clients=2&ports=vhf";
  assert.deepEqual(parse({ kiss: query }).listen, parse({ kiss: [map] }).listen);
  assert.deepEqual(parse({ kiss: map }).listen.kiss?.[0].allow, ["10.0.0.0/8", "::1/128"]);
  assert.deepEqual(parse({ kiss: [8001, "pty:tnc"] }).listen.kiss?.map((each) => each.address), [
    { type: "tcp", hostname: "127.0.0.1", port: 8001 },
    { type: "pty", path: "/station/tnc" },
  ]);
  const open = "0.0.0.0:1?allow=10.0.0.0/8";
  assert.equal(parse({ agw: `${open}&login=never` }).listen.agw?.[0].login, "never");
  assert.deepEqual(parse({ agw: open }, { A: HASH, B: { password: HASH, sysop: true } }).logins, {
    A: { password: HASH, sysop: false },
    B: { password: HASH, sysop: true },
  });
});

Deno.test("a listener or login that cannot work is refused, with the cure", () => {
  const faults: [RegExp, unknown, unknown?][] = [
    [/must be a map from servers/, [8001]],
    [/did you mean "kiss"/, { kis: 1 }],
    [/did you mean "allow"/, { kiss: "1?alow=::1" }],
    [/login: unknown setting/, { kiss: "1?login=always" }],
    [/say which may connect/, { kiss: "0.0.0.0:1" }],
    [/there are no logins/, { agw: "0.0.0.0:1?allow=10.0.0.0/8" }],
    [/there are no logins/, { agw: "1?login=always" }],
    [/runs only on TCP/, { agw: "pty:/tmp/agw" }],
    [/allow is for TCP/, { kiss: "pty:tnc?allow=::1" }],
    [/agw is on 127.0.0.1:1 already/, { agw: 1, kiss: 1 }],
    [/no port is named "uhf"/, { kiss: "1?ports=uhf" }],
    [/vhf is named twice/, { kiss: "1?ports=vhf,vhf" }],
    [/^(?!.*secret).*must be a password's hash/, {}, { N0CALL: "secret" }],
    [/the same name as N0CALL/, {}, { N0CALL: HASH, n0call: HASH }],
  ];
  for (const [problem, listen, logins] of faults) {
    assert.throws(() => parse(listen, logins), problem);
  }
});

Deno.test("a flag's fault names the flag", async () => {
  const { code, stderr } = await ax(["serve", "sim:", "--kiss", "1?clients=0"]);
  assert.equal(code, 2);
  assert.equal(stderr, 'ax: --kiss: clients: "0" is not a whole number from 1 to 4096\n');
});

Deno.test("a reload keeps a client, and its channels, while ports and logins change", async () => {
  using folder = tempFolder(), vhf = modem(), uhf = modem();
  const write = (ports: string, rest: string) =>
    folder.file("station.yaml", `call: N0CALL\nid: false\nports: { ${ports} }\n${rest}`);
  const config = write(`vhf: "${vhf.url}", uhf: "${uhf.url}"`, "listen: { kiss: 0 }");
  await using serve = startAx(["serve", "--config", config]);
  using first = new Socket(await vhf.accept()), second = new Socket(await uhf.accept());
  using client = await Socket.to(await kissAddress(serve));
  await serve.shows(/connected/);

  write(`uhf: "${uhf.url}"`, `listen: { kiss: 0 }\nlogins: { N0CALL: ${HASH} }`);
  serve.kill("SIGHUP");
  await serve.shows(/reloaded: stopped port vhf; started the logins/);
  await client.writeHex(`c000${HI}00c0c010${HI}01c0`);
  await second.gets(`c000${HI}01c0`);
  await second.writeHex(`c000${HI}c0`);
  await client.gets(`c010${HI}c0`);
  assert.equal(first.hex, "");

  write(`uhf: "${uhf.url}"`, "");
  serve.kill("SIGHUP");
  await client.ended;
  await serve.shows(/reloaded: stopped the logins, kiss on 127/);
});

testWith(SOCAT, "KISS is served on a serial line, also after it is plugged in again", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyS0");
  await using cables = new AsyncDisposableStack();
  let host = cables.use(await plugIn(path));
  await using rig = await serveOnModem(["--kiss", `${path}?baud=19200`]);
  for (const round of [1, 2]) {
    if (round > 1) {
      host.kill("SIGTERM");
      await host.exited;
      host = cables.use(await plugIn(path));
    }
    await until(() => rig.serve.stderr.split(`${path} connected`).length > round);
    await host.write(Uint8Array.fromHex(`c000${HI}c0`));
    await rig.tnc.gets(`c000${HI}c0`.repeat(round));
    await rig.tnc.writeHex(`c000${HI}0dc0`);
    await until(() => host.bytes.toHex() === `c000${HI}0dc0`);
  }
  rig.serve.kill("SIGTERM");
  assert.equal(await rig.serve.exited, 0);
});

Deno.test("ax config password hashes the first line of a pipe", async () => {
  const { stdout } = await ax(["config", "password", "N0CALL"], { input: "open sesame\r\nmore" });
  const [name, hash] = stdout.trim().split(": ");
  assert.deepEqual([name, await matchesHash("open sesame", hash)], ["N0CALL", true]);
  const empty = await ax(["config", "password"]);
  assert.deepEqual([empty.code, empty.stderr], [2, "ax: a password has from 1 to 254 bytes\n"]);
});

testWith({ programs: ["tmux"] }, "ax config password asks twice, and shows nothing", async () => {
  await using terminal = await Tmux.start(`${AX_IN_SHELL} config password`, { columns: 100 });
  await terminal.shows(["Password:"]);
  await terminal.type("secrex");
  await terminal.press("BSpace", "t", "Enter");
  await terminal.shows(["Password:", "Again:"]);
  await terminal.enter("secret");
  await terminal.shows(/^Password:\nAgain:\nscrypt\S+\nexit 0$/);
  assert(await matchesHash("secret", (await terminal.text()).split("\n")[2]));
});

Deno.test("a listener says so if none of its ports is open, and only then", async () => {
  using folder = tempFolder();
  const config = folder.file(
    "station.yaml",
    `call: N0CALL\ndata: .\nports: { a: "loop:a", b: "loop:b", c: "loop:c" }\n` +
      `listen: { agw: "0?ports=b,a", kiss: ["0?ports=b,c", 0], http: "0?ports=c" }`,
  );
  await using serve = startAx(["serve", "a", "--config", config]);
  await serve.shows(/no app to answer calls/);
  assert.deepEqual(serve.stderr.replace(/:\d+/g, "").match(/\w+: .*none of.*/g), [
    "ax: kiss: 127.0.0.1 has nothing to offer: none of its ports (b, c) is open",
    "ax: http: 127.0.0.1 has nothing to offer: none of its ports (c) is open",
  ]);
});

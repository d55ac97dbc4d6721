import assert from "node:assert/strict";
import { toBytes } from "../../lib/base/bytes.ts";
import { ax, Running, startAx } from "../support/command.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";
import { AX_IN_SHELL } from "../support/tmux.ts";
import { until } from "../support/until.ts";
import { startPeer } from "./connect_peer.ts";

const IMPATIENT = "&t1=200ms&retries=3";

Deno.test("the end of raw input delivers every byte, and then hangs up", async () => {
  await using peer = await startPeer();
  const input = payload(200_000);
  await using call = startAx(peer.args("--raw"), { input });
  assert.deepEqual(await readBytes(await peer.caller()), input);
  assert.deepEqual([await call.exited, call.stdout, call.stderr], [0, "", ""]);
});

Deno.test("--wait outlasts the input, and raw output is unchanged", async () => {
  await using peer = await startPeer();
  await using call = startAx(peer.args("--raw", "--wait"), { input: "get\r" });
  const caller = await peer.caller();
  assert.equal(await caller.readLine(), "get");
  await caller.write(payload(200_000));
  await caller.close();
  assert.deepEqual([await call.exited, call.bytes], [0, payload(200_000)]);
});

Deno.test("piped text goes out with CR line ends, in the charset, and has no escapes", async () => {
  await using peer = await startPeer();
  await using call = startAx(peer.args("--charset", "CP437"), { input: "é€\r\n~.\nend" });
  assert.deepEqual(
    await readBytes(await peer.caller()),
    Uint8Array.of(0x82, ...toBytes("?\r~.\rend")),
  );
  assert.equal(await call.exited, 0);
});

Deno.test("arriving text is shown at once, filtered, and added to the log", async () => {
  using folder = tempFolder();
  const log = folder.file("log", "earlier\n");
  await using peer = await startPeer();
  await using call = startAx(peer.args("--charset", "latin-1", "--log", log));
  const caller = await peer.caller();
  await caller.write(Uint8Array.of(0xc5, ...toBytes("sa\x1b[2J\x1b[31m\rcmd> ")));
  await call.shows(/cmd> /);
  await call.write("B\n");
  assert.equal(await caller.readLine(), "B");
  await caller.writeLine("73");
  await caller.close();
  assert.deepEqual([await call.exited, call.stdout], [0, "Åsa\ncmd> 73\n"]);
  assert.equal(Deno.readTextFileSync(log), "earlier\nÅsa\ncmd> B\n73\n");
});

Deno.test("binary input without --raw is refused, not corrupted", async () => {
  await using peer = await startPeer();
  const { code, stderr } = await ax(peer.args(), { input: Uint8Array.of(0xff, 0xd8) });
  assert.deepEqual([code, stderr], [
    1,
    "ax: the input is not UTF-8 text: --raw sends it as it is\n",
  ]);
  assert.deepEqual(await readBytes(await peer.caller()), new Uint8Array());
});

Deno.test("a reader that has had enough ends the call quietly", async () => {
  await using peer = await startPeer();
  const script = `set -o pipefail; ${AX_IN_SHELL} "$@" | head -1`;
  await using shell = new Running("bash", ["-c", script, "bash", ...peer.args()]);
  const caller = await peer.caller();
  await assert.rejects(async () => {
    while (true) await caller.writeLine("more");
  }, { reason: "remote" });
  assert.deepEqual([await shell.exited, shell.stdout, shell.stderr], [0, "more\n", ""]);
});

Deno.test("--ax25 2.0 calls with SABM alone", async () => {
  await using peer = await startPeer();
  assert.equal((await ax(peer.args("--ax25", "2.0"))).code, 0);
  assert.deepEqual([...new Set(peer.sent)], ["SABM", "DISC"]);
});

Deno.test("a path may follow via, with commas or spaces", async () => {
  await using peer = await startPeer();
  const paths: string[] = [];
  peer.station.router.on(
    () => true,
    ({ via }) => void paths.push(via.map((hop) => hop.address).join()),
  );
  await using _call = startAx(peer.args("VIA", "n0dig,N1DIG", "N2DIG"));
  await until(() => paths.length > 0);
  assert.equal(paths[0], "N0DIG,N1DIG,N2DIG");
});

Deno.test("a refused call says so", async () => {
  await using peer = await startPeer();
  peer.station.listen(() => {}, { call: "N0BBS-1", accept: () => false });
  const { code, stderr } = await ax(peer.args().with(2, "N0BBS-1"));
  assert.deepEqual([code, stderr], [1, "ax: N0BBS-1 refused the connection\n"]);
});

Deno.test("a call that nobody answers says so", async () => {
  await using peer = await startPeer();
  const { code, stderr } = await ax(["connect", peer.url + IMPATIENT, "N0NONE"], {
    env: { AX_CALL: "N0CALL" },
  });
  assert.deepEqual([code, stderr], [1, "ax: no answer from N0NONE\n"]);
});

Deno.test("a lost link says so, after what did arrive", async () => {
  await using peer = await startPeer("&t1=500ms&retries=3&txdelay=0");
  await using call = startAx(peer.args());
  await (await peer.caller()).writeLine("Hello");
  await call.shows(/Hello/);
  peer.silence();
  await call.write("anyone?\n");
  assert.equal(await call.exited, 1);
  assert.match(call.stderr, /^ax: link lost: N0BBS stopped answering.*\n$/);
});

Deno.test("in a pipe, a link reset is a failure", async () => {
  await using peer = await startPeer();
  await using call = startAx(peer.args("--raw", "--wait"), { input: "" });
  await (await peer.caller()).write("first half");
  await call.shows(/first half/);
  await peer.reset();
  assert.deepEqual([await call.exited, call.stderr], [
    1,
    "ax: the link to N0BBS was reset, so data may have been lost\n",
  ]);
});

Deno.test("a hang-up before the input is delivered is a failure", async () => {
  await using peer = await startPeer();
  await using call = startAx(peer.args("--raw"), { input: payload(1_000_000) });
  const caller = await peer.caller();
  await caller.read();
  caller.abort();
  assert.equal(await call.exited, 1);
  assert.equal(call.stderr, "ax: N0BBS hung up before it had taken everything\n");
});

Deno.test("Ctrl-C stops a call that has no answer yet", async () => {
  await using peer = await startPeer();
  peer.silence();
  await using call = startAx(peer.args().with(1, `${peer.url}&t1=5m`));
  await until(() => peer.sent.length > 0);
  call.kill("SIGINT");
  assert.deepEqual([await call.exited, call.stderr], [1, "ax: interrupted\n"]);
  assert.deepEqual(peer.sent.filter((type) => type !== "DISC"), ["SABME"]);
});

Deno.test("Ctrl-C hangs up without waiting for a station that has gone silent", async () => {
  await using peer = await startPeer();
  await using call = startAx(peer.args().with(1, `${peer.url}&t1=5m&retries=255`));
  await (await peer.caller()).writeLine("Hello");
  await call.shows(/Hello/);
  peer.silence();
  call.kill("SIGINT");
  assert.deepEqual([await call.exited, call.stderr], [1, "ax: interrupted\n"]);
  await until(() => peer.sent.includes("DISC"));
});

Deno.test("wrong usage is refused in one line, before the port is opened", async () => {
  const cases = [
    [["N0BBS"], /--call/],
    [["N0BBS-16", "--call", "N0CALL"], /SSID must be from 0 to 15/],
    [["N0BBS", "N0DIG", "--call", "N0CALL"], /via N0DIG/],
    [["N0BBS", "via", "--call", "N0CALL"], /via needs a digipeater/],
    [["N0BBS", "--call", "N0CALL", "--charset", "latin1"], /did you mean "latin-1"/],
    [["N0BBS", "--call", "N0CALL", "--ax25", "3"], /auto, 2.0, 2.2/],
  ] as const;
  for (const [args, message] of cases) {
    const { code, stderr } = await ax(["connect", "/dev/absent", ...args]);
    assert.equal(code, 2, stderr);
    assert.match(stderr, /^ax: .*\n$/);
    assert.match(stderr, message);
  }
});

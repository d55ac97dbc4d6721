import assert from "node:assert/strict";
import { concat } from "../../lib/base/bytes.ts";
import { HI, lines } from "../analysis/capture/support.ts";
import { ax, startAx } from "../support/command.ts";
import { reservePort } from "../support/reserved_port.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";

const env = { AX_CALL: "n0call" };

/** All that the next caller sends. */
async function nextCall(server: Deno.Listener) {
  return concat(await Array.fromAsync((await server.accept()).readable));
}

Deno.test("a beacon sends one frame and nothing else, and prints nothing", async () => {
  using server = modem();
  const [sent, { code, stdout, stderr }] = await Promise.all([
    nextCall(server),
    ax(["beacon", `${server.url}?channel=15`, "Hi", "--to", "test"], { env }),
  ]);
  assert.deepEqual([code, stdout, stderr, sent.toHex()], [0, "", "", `c0f0${HI}c0`]);
});

Deno.test("a beacon takes its text from a pipe, with a path and a PID", async () => {
  using server = modem();
  const flags = ["--call", "N0CALL-1", "--via", "wide1-1,WIDE2-1", "--pid", "CC"];
  const [sent] = await Promise.all([
    nextCall(server),
    ax(["beacon", server.url, ...flags], { input: Uint8Array.of(0xc0, 10), env }),
  ]);
  assert.deepEqual(await lines(sent), [
    "N0CALL-1>ID,WIDE1-1,WIDE2-1:(UI cmd, p=0, pid=0xcc)<0xc0><0x0a>",
  ]);
});

Deno.test("--dry-run prints the frame and opens no port", async () => {
  using folder = tempFolder();
  const flags = ["--file", folder.file("text", "One\r\nTwo\r\n"), "--dry-run"];
  const { code, stdout } = await ax(["beacon", folder.file("ttyUSB9"), ...flags], { env });
  assert.deepEqual([code, stdout], [0, "N0CALL>ID:One<0x0d>Two\n"]);
});

Deno.test("--every sends at once, reconnects without sending again, and stops on SIGTERM", async () => {
  using server = modem();
  const args = ["beacon", `${server.url}?persist=63`, "Hi", "--to", "TEST", "--every", "1h"];
  await using beacon = startAx(args, { env });
  const [parameter, frame] = ["c0023fc0", `c000${HI}c0`];
  let first = "";
  for await (const chunk of (await server.accept()).readable) {
    if ((first += chunk.toHex()).endsWith(frame)) break;
  }
  const second = nextCall(server);
  await beacon.shows(/lost .*\n.*reconnected/);
  beacon.kill("SIGTERM");
  assert.deepEqual([await beacon.exited, first], [0, parameter + frame]);
  assert.equal((await second).toHex(), parameter);
});

Deno.test("each mistake gets one line, and the status tells usage from failure", async () => {
  using folder = tempFolder();
  const url = `tcp://127.0.0.1:${reservePort()}`;
  const cases: [string[], number, RegExp][] = [
    [[url, "Hi"], 1, /connection refused; is the modem running/],
    [[url, "--file", folder.file("absent")], 1, /cannot read .*no such file/],
    [[url], 1, /text is empty/],
    [[url, "Hi", "--every", "30"], 2, /needs a unit/],
    [[url, "Hi", "--pid", "256"], 2, /--pid takes one byte/],
    [[url, "Hi", "--to", "TOOLONG"], 2, /at most 6 characters/],
    [[`${url}?txdealy=1s`, "Hi"], 2, /did you mean "txdelay"/],
  ];
  for (const [args, status, problem] of cases) {
    const { code, stdout, stderr } = await ax(["beacon", ...args], { env });
    assert.deepEqual([code, stdout], [status, ""], stderr);
    assert.match(stderr, new RegExp(`^ax: .*${problem.source}.*\\n$`));
  }
  const anonymous = await ax(["beacon", url, "Hi"]);
  assert.equal(anonymous.code, 2);
  assert.match(anonymous.stderr, /without a callsign/);
});

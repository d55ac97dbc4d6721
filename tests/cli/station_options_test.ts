import assert from "node:assert/strict";
import { createFrame, encodeFrame } from "@ax25/ax";
import { encodeKiss } from "../../lib/ax25/framing/kiss.ts";
import { concat } from "../../lib/base/bytes.ts";
import { lines } from "../analysis/capture/support.ts";
import { ax, startAx } from "../support/command.ts";
import { reservePort } from "../support/reserved_port.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";
import { until } from "../support/until.ts";

const POLL = createFrame({
  src: "N0PEER",
  dest: "N0CALL",
  type: "RR",
  nr: 0,
  cr: "command",
  pf: true,
});
const TO_REPEAT = createFrame({ src: "N0PEER", dest: "TEST", via: "N0CALL", info: "last" });

Deno.test("a command on a modem leaves other programs' links alone, unless told it is alone", async () => {
  for (const [query, refusals] of [["", 0], ["?shared=false", 1]] as const) {
    using server = modem();
    await using digi = startAx(["digi", server.url + query, "--call", "N0CALL", "--no-id"]);
    using socket = new Socket(await server.accept());
    await digi.shows(/repeats on/);
    await socket.write(concat([POLL, TO_REPEAT].map((frame) => encodeKiss(0, encodeFrame(frame)))));
    await until(() => socket.text.includes("last"));
    assert.equal(
      (await lines(Uint8Array.fromHex(socket.hex))).filter((line) => `${line}`.includes("(DM"))
        .length,
      refusals,
    );
  }
});

Deno.test("no callsign is borrowed from another port, or made up for one that reaches the air", async () => {
  using folder = tempFolder();
  const config = folder.file(
    "station.yaml",
    "ports: { a: 'loop:a?call=N0CLUB', b: 'loop:b' }\napps: [echo]\n",
  );
  for (const args of [["serve"], ["beacon", "sim:?txport=b", "Hi"]]) {
    const { code, stderr } = await ax([...args, "--config", config]);
    assert.deepEqual([code, /callsign/.test(stderr)], [2, true], stderr);
  }
});

Deno.test("messages give the address of a port whose name is a number, and JSON the name", async () => {
  const number = reservePort();
  const url = `tcp-listen://${number}`;
  using folder = tempFolder();
  const flags = ["--call", "N0CALL", "--app", "echo", "--data", folder.path];
  await using serve = startAx(["serve", url, ...flags]);
  await serve.shows(new RegExp(`echo answers as N0CALL on ${url}\n`));
  await ax(["connect", `tcp://127.0.0.1:${number}`, "N0CALL", "--call", "N1CALL"]);
  await serve.shows(new RegExp(`^ax: ${url}: .*N1CALL`, "m"));
  serve.kill("SIGTERM");
  await serve.exited;
  const heard = await ax(["heard", url, "--data", folder.path, "--format", "json"]);
  assert.equal(JSON.parse(heard.stdout).port, `${number}`);
});
